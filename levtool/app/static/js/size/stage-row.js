/** One stage's fields: its kind, its target or size, and its options, which are folded away. */

import { html } from "../lib/dom.js";
import { field } from "../lib/widgets.js";
import { BRANCHES, fieldsOf, goalOf, textOf } from "./stage-text.js";

/** @typedef {import("./answers.js").Kinds} Kinds */
/** @typedef {import("./answers.js").Goal} Goal */
/** @typedef {import("./stage-text.js").Given} Given */

/** By each option's typed name: its label, and an example. */
const OPTIONS = {
  n: ["Equal tanks in series", "3"],
  parallel: ["Equal units in parallel", "2"],
  recycle: ["Recycle ratio", "1 or best"],
  T: ["Held at T", "350 K or best"],
  max: ["Highest T, for best", "95 degC"],
  inlet: ["Inlet temperature", "310 K"],
  alpha: ["Pressure drop α", "0.008/kg"],
  order: ["Order in pressure", "1"],
  diameter: ["Tube diameter", "5 cm"],
  length: ["Tube length", "10 m"],
  state: ["Steady state", "low or high"],
  V: ["Size, to find the feed", "120 L"],
};
const GIVEN = { x: "to X =", size: "of size", ca: "to C =" };

/**
 * @param {number} number Its place in the list, from 1.
 * @param {object} host
 * @param {(text: string, isTyping: boolean) => void} host.onEdit
 * @param {() => void} host.onRemove
 * @param {() => Goal | undefined} host.goal What the stage last came to, if that is known.
 */
export function stageRow(number, { onEdit, onRemove, goal }) {
  let text = "";
  let fields = fieldsOf(text);
  /** @type {Kinds} */
  let kinds = {};

  const errorId = `stage-error-${number}`;
  const kind = html("select", { "aria-label": `Kind of stage ${number}`, onchange: switchKind });
  const given = html("select", { "aria-label": `What is given for stage ${number}`, onchange: switchGiven });
  given.append(...Object.entries(GIVEN).map(([name, label]) => new Option(label, name)));
  const value = html("input", {
    "aria-label": `Target or size of stage ${number}`,
    "aria-describedby": errorId,
    autocomplete: "off",
    autocapitalize: "off",
    oninput: typeValue,
  });
  const optionFields = Object.entries(OPTIONS).map(([name, [label, example]]) => {
    const input = html("input", { placeholder: `like ${example}`, autocapitalize: "off" });
    input.addEventListener("input", () => edit({ options: { ...fields.options, [name]: input.value } }, true));
    return { name, input, element: field(`stage-${name}`, label, input) };
  });
  const options = html("div", { class: "fields", hidden: true }, ...optionFields.map((each) => each.element));
  const fold = html("button", { type: "button", class: "quiet fold", "aria-expanded": "false", onclick: unfold });
  const remove = html("button", { type: "button", class: "quiet", "aria-label": `Remove stage ${number}` }, "✕");
  remove.addEventListener("click", onRemove);
  const error = html("p", { class: "error", id: errorId, role: "alert" });
  const label = html("span", { class: "number" });
  const line = html("div", { class: "line" }, label, kind, given, value, fold, remove);
  const element = html("li", { class: "stage" }, line, options, error);

  /**
   * @param {Partial<import("./stage-text.js").StageFields>} changed
   * @param {boolean} isTyping
   */
  function edit(changed, isTyping) {
    fields = { ...fields, ...changed };
    text = textOf(fields);
    fill();
    onEdit(text, isTyping);
  }

  function typeValue() {
    // "120 L" is a size, whatever the list beside it says.
    const looksLike = goalOf(value.value).given;
    const hasUnit = /^[\d.,]+\s*[a-df-z]/i.test(value.value);
    edit({ value: value.value, given: fields.given === "x" && hasUnit ? looksLike : fields.given }, true);
  }

  function switchGiven() {
    const chosen = /** @type {Given} */ (given.value);
    edit({ given: chosen, value: goal()?.[chosen] ?? "" }, false);
  }

  function switchKind() {
    if (kind.value === BRANCHES) {
      const own = textOf({ ...fields, given: "size", value: goal()?.size.replace(" ", "") ?? "50L" });
      edit({ kind: BRANCHES, value: `${own}|${own}`, options: {} }, false);
    } else if (fields.kind === BRANCHES) {
      edit({ kind: kind.value, given: "x", value: goal()?.x ?? "" }, false);
    } else {
      edit({ kind: kind.value }, false);
    }
  }

  function unfold() {
    options.hidden = !options.hidden;
    fold.setAttribute("aria-expanded", String(!options.hidden));
  }

  function fill() {
    const isBranches = fields.kind === BRANCHES;
    element.classList.toggle("branches", isBranches);
    kind.value = fields.kind;
    given.value = fields.given;
    setText(value, fields.value);
    value.title = isBranches ? "Put | between branches, and + between the reactors of one." : "";
    // An option that this kind does not take stays in view while it has a value, so that it can be cleared.
    const allowed = [...(kinds[fields.kind]?.options ?? []), fields.given === "size" ? "" : "V"];
    for (const { name, input, element: place } of optionFields) {
      setText(input, fields.options[name] ?? "");
      place.hidden = !allowed.includes(name) && !input.value && document.activeElement !== input;
    }
    const filled = Object.entries(fields.options).filter(([, each]) => each);
    fold.textContent = filled.map((pair) => pair.join(" = ")).join(", ") || "Options";
    fold.setAttribute("aria-label", `Options of stage ${number}: ${filled.length ? fold.textContent : "none"}`);
  }

  return {
    element,

    /**
     * @param {string} newText
     * @param {Kinds} newKinds
     * @param {string} numbers As the results number it, such as "2–4" for three tanks.
     * @param {boolean} isAlone
     */
    show(newText, newKinds, numbers, isAlone) {
      if (Object.keys(kinds).length !== Object.keys(newKinds).length) {
        kinds = newKinds;
        const choices = Object.entries(kinds).map(([name, each]) => new Option(each.label, name));
        kind.replaceChildren(...choices, new Option("Branches", BRANCHES));
      }
      if (newText !== text) {
        text = newText;
        fields = fieldsOf(text);
      }
      label.textContent = numbers;
      remove.disabled = isAlone;
      fill();
    },

    focus() {
      value.focus();
      value.select();
    },

    /**
     * @param {import("../lib/dom.js").Child[]} words
     * @param {string | null} option The stage's option that they are about, which is then unfolded.
     */
    showError(words, option) {
      const input = optionFields.find(({ name }) => name === option)?.input;
      if (input && options.hidden) {
        unfold();
      }
      (input ?? value).setAttribute("aria-invalid", "true");
      error.replaceChildren(html("span", {}, ...words));
    },
  };
}

/**
 * Setting the same text again would move the caret.
 * @param {HTMLInputElement} input
 * @param {string} text
 */
function setText(input, text) {
  if (input.value !== text) {
    input.value = text;
  }
}
