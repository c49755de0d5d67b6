/** A stage's text, such as "cstr:0.4,n=3", taken apart for its fields and put together again. */

/** @typedef {"x" | "size" | "ca"} Given What the user gives: a conversion, a size or the outlet's C_A. */

/**
 * @typedef {object} StageFields
 * @property {string} kind "branches" for parallel branches, whose whole text is the `value`.
 * @property {Given} given
 * @property {string} value
 * @property {Record<string, string>} options By their typed names, such as "n" and "T".
 */

export const BRANCHES = "branches";
const BETWEEN_OPTIONS = /,(?=\s*[A-Za-z_]+\s*=)/;
const NUMBER = /^[-+\d.,]*(e[-+]?\d+)?\s*%?$/i;
/** @type {Record<Given, string>} */
const NAMES = { x: "X", size: "V", ca: "CA" };

/**
 * @param {string} text
 * @returns {StageFields}
 */
export function fieldsOf(text) {
  const colon = text.indexOf(":");
  if (text.includes("|") || colon < 0) {
    return { kind: BRANCHES, given: "size", value: text, options: {} };
  }
  const [goal, ...options] = text.slice(colon + 1).split(BETWEEN_OPTIONS);
  return { kind: text.slice(0, colon), ...goalOf(goal), options: Object.fromEntries(options.map(nameAndValue)) };
}

/** @param {StageFields} fields */
export function textOf({ kind, given, value, options }) {
  if (kind === BRANCHES) {
    return value;
  }
  const isPlain = goalOf(value).given === given && !value.includes("=");
  const goal = isPlain ? value : `${NAMES[given]}=${value}`;
  const filled = Object.entries(options).filter(([, each]) => each.trim());
  return [`${kind}:${goal}`, ...filled.map((pair) => pair.join("="))].join(",");
}

/**
 * The stage with this target in place of its target or size. Its options stay, and branches have no target.
 * @param {string} text
 * @param {number} x
 */
export function withTarget(text, x) {
  const fields = fieldsOf(text);
  if (fields.kind === BRANCHES) {
    return text;
  }
  return textOf({ ...fields, given: "x", value: String(Number(x.toPrecision(10))) });
}

/**
 * @param {string} goal
 * @returns {{given: Given, value: string}}
 */
export function goalOf(goal) {
  if (goal.includes("=")) {
    const [name, value] = nameAndValue(goal);
    /** @type {Record<string, Given>} */
    const targets = { X: "x", CA: "ca", C_A: "ca" };
    return { given: targets[name.toUpperCase()] ?? "size", value };
  }
  if (NUMBER.test(goal.trim())) {
    return { given: "x", value: goal };
  }
  return { given: /\/|\d\s*[mu]?M$/.test(goal) ? "ca" : "size", value: goal };
}

/** @param {string} option */
function nameAndValue(option) {
  const equals = option.indexOf("=");
  return [option.slice(0, equals).trim(), option.slice(equals + 1)];
}
