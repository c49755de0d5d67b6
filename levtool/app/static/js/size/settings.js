/** The feed, the rule and the rarer options. A field shows what the user typed, or else what the file says. */

import { html } from "../lib/dom.js";
import { field } from "../lib/widgets.js";
import { problem } from "../problem.js";

/** @typedef {(options: Record<string, any>, isTyping: boolean) => void} OnEdit */

/** By each option's name: its label, and an example. */
const TEXTS = {
  feed: ["Feed", "A=1 mol/L"],
  temperature: ["Temperature", "350 K"],
  pressure: ["Pressure", "2 atm"],
  adiabatic_rise: ["Adiabatic rise", "40 K"],
  fa0: ["Molar flow F_A0", "2 mol/s"],
  ca0: ["Concentration C_A0", "0.5 mol/L"],
  v0: ["Flow v_0", "10 L/min"],
  epsilon: ["Volume change ε", "0.5"],
  x_in: ["X at the inlet", "0.2"],
  unit: ["Unit of the sizes", "m3"],
  points: ["Points for a hand rule", "5"],
  noise: ["Noise in the rates", "5%"],
  bulk_density: ["Bulk density", "800 kg/m3"],
  title: ["Title", "Problem 2"],
};
const OF_A_LAW = ["feed", "temperature", "pressure", "adiabatic_rise"];
const OF_A_TABLE = ["ca0", "epsilon"];
const FEED = [...OF_A_LAW, "fa0", "ca0", "v0"];
const RULES = { auto: "Exact area", trapezoid: "Trapezoid", simpson: "Simpson" };
const CURVES = {
  "": "Default",
  auto: "Best estimate",
  linear: "Straight in 1/rate",
  "linear-rate": "Straight in the rate",
  pchip: "PCHIP",
  spline: "Cubic spline",
  smooth: "Smooth fit",
};

/** @param {OnEdit} onEdit */
export function ruleSwitch(onEdit) {
  const radios = Object.keys(RULES).map((rule) => {
    // Points are for a hand rule alone.
    const choose = () => onEdit(rule === "auto" ? { rule, points: "" } : { rule }, false);
    return html("input", { type: "radio", name: "size-rule", value: rule, onchange: choose });
  });
  const labels = Object.values(RULES).map((label, index) => html("label", {}, radios[index], label));
  return {
    element: html("div", { class: "switch", role: "radiogroup", "aria-label": "Rule" }, ...labels),

    /** @param {Record<string, any>} values */
    show(values) {
      for (const radio of radios) {
        radio.checked = radio.value === (problem().options.rule || values.rule);
      }
    },
  };
}

/**
 * @param {OnEdit} onEdit
 * @param {() => void} onChangeRates
 */
export function settingsCard(onEdit, onChangeRates) {
  /** @type {Record<string, any>} */
  let values = {};
  const texts = Object.entries(TEXTS).map(([name, [label, example]]) => {
    const input = html("input", { autocomplete: "off", autocapitalize: "off" });
    input.addEventListener("input", () => onEdit({ [name]: typedValue(name, input.value) }, true));
    // A field that is left empty goes back to the file's value.
    input.addEventListener("blur", () => (input.value = shownValue(name)));
    return { name, example, input, element: field(name, label, input) };
  });
  const curve = html("select");
  curve.addEventListener("change", () => onEdit({ interp: curve.value }, false));
  curve.append(...Object.entries(CURVES).map(([name, label]) => new Option(label, name)));
  const beyond = html("input", { type: "checkbox" });
  beyond.addEventListener("change", () => onEdit({ extrapolate: beyond.checked }, false));

  const feed = texts.filter(({ name }) => FEED.includes(name)).map((each) => each.element);
  const rare = texts.filter(({ name }) => !FEED.includes(name)).map((each) => each.element);
  rare.push(field("interp", "Curve between rows", curve), field("extrapolate", "Go beyond the table", beyond));
  const source = html("span", { class: "muted" });
  const change = html("button", { type: "button", class: "quiet", onclick: onChangeRates }, "Change the data");
  const element = html(
    "section",
    { class: "card settings" },
    html("div", { class: "source" }, html("h2", {}, "Feed"), source, change),
    html("div", { class: "fields" }, ...feed),
    html("details", {}, html("summary", {}, "More options"), html("div", { class: "fields" }, ...rare)),
  );

  /** @param {string} name */
  function shownValue(name) {
    const typed = problem().options[name] ?? "";
    return String(typed === "" || typeof typed === "object" ? (values[name] ?? "") : typed);
  }

  return {
    element,

    /**
     * @param {{values: Record<string, any>, isLaw: boolean}} form
     * @param {Record<string, string>} worked The feed's values as they were worked out.
     */
    show(form, worked = {}) {
      values = form.values;
      source.textContent = problem().source && `for ${problem().source}`;
      const unused = form.isLaw ? OF_A_TABLE : OF_A_LAW;
      for (const { name, example, input, element: place } of texts) {
        const isBeingRetyped = document.activeElement === input && !input.value.trim();
        if (!isBeingRetyped && String(typedValue(name, input.value)) !== shownValue(name)) {
          input.value = shownValue(name);
        }
        input.placeholder = values[name] || (worked[name] ? `= ${worked[name]}` : `like ${example}`);
        place.hidden = unused.includes(name) && !problem().options[name];
      }
      curve.value = shownValue("interp");
      beyond.checked = Boolean(problem().options.extrapolate ?? values.extrapolate);
    },
  };
}

/**
 * @param {string} name
 * @param {string} text
 */
function typedValue(name, text) {
  if (name === "points" && /^\s*\d+\s*$/.test(text)) {
    return Number(text);
  }
  return text.trim() ? text : "";
}
