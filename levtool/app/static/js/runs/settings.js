/** What the user says of the runs: the reactor, the reaction and the law, with the rare options folded away. */

import { html } from "../lib/dom.js";
import { field } from "../lib/widgets.js";

/** @typedef {Record<string, string>} Values By each field's name. */
/**
 * @typedef {object} Setting
 * @property {string} name
 * @property {string} label
 * @property {string} [example]
 * @property {Record<string, string>} [choices] The words for each value.
 * @property {boolean} [lines] Whether it takes several values, one to a line.
 * @property {(values: Values) => boolean} [applies] One that does not is neither shown nor sent.
 */

const TYPED = "typed";
const NO_LAW = "none";
const MEASURED_RATES = "rates";

/** @type {Record<string, (values: Values) => boolean>} */
const WHEN = {
  law: (values) => values.kind !== NO_LAW,
  typed: (values) => values.kind === TYPED,
  batch: (values) => values.reactor === "batch",
  flow: (values) => ["cstr", "pfr"].includes(values.reactor),
  runs: (values) => values.reactor !== MEASURED_RATES,
  rates: (values) => values.reactor === MEASURED_RATES,
};

/** @type {Setting[]} */
const MAIN = [
  {
    name: "reactor",
    label: "Reactor",
    choices: {
      "": "Where were the runs made?",
      batch: "Batch",
      cstr: "CSTR",
      pfr: "PFR or packed bed",
      [MEASURED_RATES]: "None: these are measured rates",
    },
  },
  { name: "reaction", label: "Reaction", example: "A + 2B -> C, or leave it empty", applies: WHEN.law },
  {
    name: "kind",
    label: "Law",
    choices: {
      power: "Power law",
      auto: "Try the named laws, and rank them",
      reversible: "Reversible",
      "michaelis-menten": "Michaelis–Menten",
      "substrate-inhibition": "Substrate inhibition",
      "product-inhibition": "Product inhibition",
      "langmuir-hinshelwood": "Langmuir–Hinshelwood",
      autocatalytic: "Autocatalytic",
      [TYPED]: "Type my own",
      [NO_LAW]: "No law: a rate table from one run",
    },
  },
  { name: "law", label: "Formula for −r_A", example: "k*CA/(1 + K*CA)^2", applies: WHEN.typed },
];

/** @type {Record<string, Setting[]>} */
const FOLDED = {
  "Parameters and scatter": [
    { name: "set", label: "Fixed parameters", example: "n_A=1", lines: true, applies: WHEN.law },
    { name: "k_at", label: "Give k at", example: "45 degC", applies: WHEN.law },
    {
      name: "scatter",
      label: "Scatter",
      choices: { "": "The likelier", even: "Even", relative: "Relative" },
      applies: WHEN.law,
    },
  ],
  "The vessel and its readings": [
    { name: "volume", label: "Volume or catalyst mass", example: "0.1 L", applies: WHEN.flow },
    { name: "signal_start", label: "Signal at the start", example: "0.92", applies: WHEN.runs },
    { name: "signal_end", label: "Signal at the end", example: "0.05", applies: WHEN.runs },
    { name: "start", label: "Time of mixing", example: "80 s", applies: WHEN.batch },
    { name: "until", label: "Last time to use", example: "30 min", applies: WHEN.batch },
  ],
  "The laboratory's feed": [
    { name: "ca0", label: "C_A0", example: "0.5 mol/L" },
    { name: "v0", label: "v_0", example: "10 mL/min", applies: WHEN.flow },
    { name: "fa0", label: "F_A0", example: "2 mmol/min", applies: WHEN.flow },
    { name: "epsilon", label: "ε", example: "0" },
    { name: "feed", label: "Feed", example: "B=2mol/L", applies: WHEN.law },
    { name: "temperature", label: "Temperature", example: "50 degC", applies: WHEN.law },
    { name: "gas", label: "Ideal gas", choices: { "": "Not stated", yes: "Yes" }, applies: WHEN.law },
    { name: "pressure", label: "Pressure", example: "2 atm", applies: WHEN.law },
  ],
  "Reading the file": [
    { name: "sheet", label: "Sheet" },
    { name: "range", label: "Range of cells", example: "C5:E18" },
    { name: "x_column", label: "X column, or readings", example: "B" },
    { name: "rate_column", label: "Rate column", example: "C", applies: WHEN.rates },
    { name: "rate_unit", label: "Rate unit", example: "mol/L/s", applies: WHEN.rates },
    { name: "decimal", label: "Decimal mark", choices: { "": "As it looks", point: "Point", comma: "Comma" } },
    { name: "column", label: "Read a column as", example: "B=CA (mol/L)", lines: true },
    { name: "where", label: "Only the rows where", example: "Run=3", lines: true },
  ],
};

const ALL = [...MAIN, ...Object.values(FOLDED).flat()];

/** @param {() => void} onEdit */
export function runSettings(onEdit) {
  const controls = Object.fromEntries(ALL.map((setting) => [setting.name, controlFor(setting)]));
  const fields = Object.fromEntries(ALL.map(({ name, label }) => [name, field(name, label, controls[name])]));
  const folds = Object.entries(FOLDED).map(([title, settings]) => {
    const count = html("span", { class: "muted" });
    const inside = html("div", { class: "fields" }, ...settings.map(({ name }) => fields[name]));
    return { settings, count, element: html("details", {}, html("summary", {}, title, count), inside) };
  });
  const main = html("div", { class: "run-choices" }, ...MAIN.map(({ name }) => fields[name]));
  const element = html("div", {}, main, ...folds.map((fold) => fold.element));
  element.addEventListener("input", () => {
    showThoseThatApply();
    onEdit();
  });

  /** @returns {Values} */
  function values() {
    return Object.fromEntries(ALL.map(({ name }) => [name, controls[name].value.trim()]));
  }

  /** @param {Values} given The other fields go back to their defaults. */
  function fill(given) {
    for (const { name, choices } of ALL) {
      controls[name].value = given[name] ?? Object.keys(choices ?? {})[0] ?? "";
    }
    showThoseThatApply();
  }

  function showThoseThatApply() {
    const now = values();
    for (const setting of ALL) {
      fields[setting.name].hidden = !applies(setting, now);
    }
    for (const fold of folds) {
      const shown = fold.settings.filter((setting) => applies(setting, now));
      const filled = shown.filter(({ name }) => now[name]).length;
      fold.element.hidden = shown.length === 0;
      fold.count.textContent = filled ? ` · ${filled} set` : "";
    }
  }

  /**
   * The field on show that an error about this option belongs at, if there is one.
   * @param {string | null} option
   */
  function fieldFor(option) {
    if (option && fields[option]?.hidden === false) {
      return option;
    }
    return option === "law" ? "kind" : null;
  }

  fill({});
  return { element, values, fill, fieldFor };
}

/**
 * What must be said before anything can be asked, or null.
 * @param {Values} values
 */
export function missing(values) {
  if (!values.reactor) {
    return { message: "Say which reactor the runs came from.", field: "reactor" };
  }
  if (values.kind === TYPED && !values.law) {
    return { message: "Type the law, such as k*CA/(1 + K*CA)^2.", field: "law" };
  }
  return null;
}

/**
 * The settings as the server takes them.
 * @param {Values} values
 */
export function asAsked(values) {
  const names = ALL.filter((setting) => applies(setting, values)).map(({ name }) => name);
  /** @type {Record<string, string | boolean>} */
  const { kind, ...options } = Object.fromEntries(names.map((name) => [name, values[name]]));
  if (kind !== TYPED && kind !== NO_LAW) {
    options.law = kind;
  }
  if (options.reactor === MEASURED_RATES) {
    delete options.reactor;
  }
  if (options.gas) {
    options.gas = true;
  }
  return { rates: kind === NO_LAW, options };
}

/**
 * @param {Setting} setting
 * @param {Values} values
 */
function applies(setting, values) {
  return setting.applies?.(values) ?? true;
}

/** @param {Setting} setting */
function controlFor({ choices, lines, example }) {
  if (choices) {
    return html("select", {}, ...Object.entries(choices).map(([value, words]) => html("option", { value }, words)));
  }
  const plain = { placeholder: example && `like ${example}`, spellcheck: "false", autocapitalize: "off" };
  if (lines) {
    return html("textarea", { ...plain, rows: 2, placeholder: `${plain.placeholder}\none to a line` });
  }
  return html("input", { ...plain, type: "text", autocomplete: "off" });
}
