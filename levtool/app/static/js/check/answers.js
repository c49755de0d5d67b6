/** The parts of a problem, with a field for each answer, and under it the verdict. */

import { built, typeset } from "../lib/blocks.js";
import { html } from "../lib/dom.js";
import { field } from "../lib/widgets.js";
import { levenspielPlot } from "../size/plot.js";

/** @typedef {import("../lib/blocks.js").Typeset} Typeset */
/** @typedef {{name: string, wording: Typeset, unit: Typeset, marks: string, choices: string[]}} Asked */
/** @typedef {{name: string | null, given: import("../lib/blocks.js").Block[], questions: Asked[]}} Part */
/** @typedef {{name: string, verdict: string, words: string, marks: string, feedback: Typeset, text: string}} Verdict */
/** @typedef {{picture: import("../size/plot-types.js").Picture, caption: string} | null} Plot */

/** @type {Record<string, string>} */
const MARKS = { correct: "✓", follow_through: "↳", other_method: "≈", wrong: "✕", missing: "–", unreadable: "?" };

/**
 * @param {Part[]} parts
 * @param {Record<string, string>} typed What the fields start with, by each answer's name.
 * @param {(name: string, text: string) => void} onEdit
 */
export function answerSheet(parts, typed, onEdit) {
  const rows = parts.map((part) => part.questions.map((asked) => answerRow(asked, typed[asked.name] ?? "", onEdit)));
  const byName = new Map(rows.flat().map((row) => [row.control.name, row]));
  const figures = parts.map(() => html("figure", { class: "marked" }));
  const others = html("div", { class: "marked" });
  const sections = parts.map(({ name, given }, index) => {
    const heading = name && html("h3", {}, `Part ${name}`);
    const fields = rows[index].map((row) => row.element);
    return html("section", { class: "check-part" }, heading, ...built(given), ...fields, figures[index]);
  });

  return {
    elements: [...sections, others],

    values: () => Object.fromEntries([...byName].map(([name, row]) => [name, row.control.value])),

    /** @param {string} name */
    focus: (name) => byName.get(name)?.control.focus({ preventScroll: true }),

    /**
     * With no verdicts, it takes away those on show.
     * @param {Verdict[]} verdicts
     * @param {Plot[]} plots For each part.
     */
    show(verdicts, plots) {
      for (const [name, row] of byName) {
        row.show(verdicts.find((verdict) => verdict.name === name));
      }
      const unasked = verdicts.filter(({ name }) => !byName.has(name));
      others.replaceChildren(
        ...unasked.flatMap((verdict) => [html("p", {}, `Also in your file: ${verdict.name} = ${verdict.text}`), said(verdict)]),
      );
      figures.forEach((figure, index) => draw(figure, plots[index]));
    },
  };
}

/**
 * @param {Asked} asked
 * @param {string} text
 * @param {(name: string, text: string) => void} onEdit
 */
function answerRow({ name, wording, unit, marks, choices }, text, onEdit) {
  const control = choices.length ? choiceOf(choices, text) : html("input", { type: "text", autocomplete: "off", spellcheck: "false" });
  control.value = text;
  control.addEventListener("input", () => onEdit(name, control.value));
  const element = field(name, "", control);
  const verdictPlace = html("div", { class: "marked", id: `${control.id}-verdict` });
  const error = /** @type {HTMLElement} */ (element.querySelector(".error"));
  const inUnit = unit.length > 0 && html("span", {}, ", in ", ...typeset(unit));
  element.classList.add("check-answer");
  element.querySelector("label")?.append(html("span", {}, ...typeset(wording), inUnit), " ", html("span", { class: "muted" }, marks));
  element.append(verdictPlace);
  control.setAttribute("aria-describedby", `${error.id} ${verdictPlace.id}`);

  /** @param {Verdict | undefined} verdict */
  function show(verdict) {
    const isUnread = verdict?.verdict === "unreadable";
    control.ariaInvalid = isUnread ? "true" : null;
    error.replaceChildren(...(isUnread ? typeset(verdict.feedback) : []));
    verdictPlace.replaceChildren(...(verdict && !isUnread ? [said(verdict)] : []));
  }

  return { element, control, show };
}

/**
 * @param {string[]} choices
 * @param {string} text A file may word its choice in its own way, as in "(b) is smaller".
 */
function choiceOf(choices, text) {
  const options = [new Option("Choose", ""), ...choices.map((name) => new Option(`Part ${name}`, name))];
  if (text && !choices.includes(text)) {
    options.push(new Option(text));
  }
  return html("select", {}, ...options);
}

/** @param {Verdict} verdict */
function said({ verdict, words, marks, feedback }) {
  return html(
    "div",
    { class: `check-verdict ${verdict}` },
    html("span", { class: "mark", "aria-hidden": "true" }, MARKS[verdict]),
    html("p", {}, html("strong", {}, words), " ", html("span", { class: "muted" }, marks)),
    feedback.length > 0 && html("p", {}, ...typeset(feedback)),
  );
}

/**
 * @param {HTMLElement} figure
 * @param {Plot | undefined} plot
 */
function draw(figure, plot) {
  figure.replaceChildren();
  if (plot) {
    const drawing = levenspielPlot({});
    figure.append(drawing.element, html("figcaption", { class: "muted" }, plot.caption));
    drawing.show(plot.picture, true);
  }
}
