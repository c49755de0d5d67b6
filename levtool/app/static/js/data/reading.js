/** How the problem's table was read, and the two ways to change the table: a new one, or the same one edited. */

import { repeated } from "../lib/server.js";
import { changeProblem, onProblemChange, problem } from "../problem.js";

/**
 * @typedef {import("../lib/server.js").Said} Said
 * @typedef {import("../problem.js").Problem} Problem
 * @typedef {{files: Record<string, string>, source: string}} Files
 * @typedef {{columns: import("./quantities.js").Quantity[], rows: string[][], remarks: string[]}} Typed
 *
 * @typedef {object} Table
 * @property {string | null} title
 * @property {string} extent
 * @property {string} role
 * @property {string | null} unit
 * @property {boolean} has_file
 * @property {boolean} is_traced
 * @property {boolean} is_assumed Whether a column was read without a header.
 * @property {[string, string][]} facts
 * @property {string[][]} columns
 * @property {string[]} skipped
 * @property {Said[]} notes
 * @property {Typed | null} typed Null if its rows cannot be edited.
 * @property {string[]} headers
 * @property {string[][]} rows
 * @property {number} count
 *
 * @typedef {object} Reading
 * @property {string} source
 * @property {string[]} missing The tables that a problem file lacks.
 * @property {Record<string, any>} [stated] The reading options in a problem file.
 * @property {Table} [table]
 * @property {Said} [refusal]
 * @property {import("./picker.js").Choices | null} [choices]
 *
 * @typedef {{text: string, isFault?: boolean, isWaiting?: boolean, actions?: [string, () => unknown][]}} Notice
 */

const READING_OPTIONS = ["sheet", "range", "x_column", "rate_column", "rate_unit", "decimal", "column", "where"];
const FEED_OPTIONS = ["fa0", "ca0", "v0", "epsilon"];

/** @type {{reading: Reading | null, notice: Notice | null}} The reading is null while it is asked for. */
export const shown = { reading: null, notice: null };
/** @type {(() => void)[]} */
const listeners = [];
let lastAsked = { files: {}, options: "" };

const askReading = repeated(
  "read",
  (reading, isNewest) => isNewest && show({ reading }),
  (refusal) => {
    const said = { text: refusal.message, warning: false, field: refusal.field };
    show({ reading: { source: problem().source, missing: [], refusal: said } });
  },
);

/** @param {Partial<typeof shown>} changed */
export function show(changed) {
  Object.assign(shown, changed);
  for (const listener of listeners) {
    listener();
  }
}

/** @param {() => void} listener */
export function onShow(listener) {
  listeners.push(listener);
  if (listeners.length === 1) {
    onProblemChange(refresh);
    refresh();
  }
  listener();
}

/** Asks again if the files or the reading options have changed. A feed may mend a refusal. */
function refresh() {
  const { files, source, options } = problem();
  const asked = { files, options: JSON.stringify([source, readingOptions(options)]) };
  if (asked.files === lastAsked.files && asked.options === lastAsked.options && !shown.reading?.refusal) {
    return;
  }
  const isFirst = !lastAsked.options; // Runs may have left a notice before any panel was shown
  show({ reading: null, notice: isFirst || asked.files === lastAsked.files ? shown.notice : null });
  lastAsked = asked;
  if (source) {
    askReading({ files, source, options: optionsToRead(options) });
  }
}

/** @param {Record<string, any>} options */
export function readingOptions(options) {
  return optionsWhere(options, (name) => READING_OPTIONS.includes(name));
}

/** @param {Record<string, any>} options */
export function optionsToRead(options) {
  return optionsWhere(options, (name) => READING_OPTIONS.includes(name) || FEED_OPTIONS.includes(name));
}

/**
 * @param {Record<string, any>} options
 * @param {(name: string) => boolean} isWanted
 */
function optionsWhere(options, isWanted) {
  return Object.fromEntries(Object.entries(options).filter(([name]) => isWanted(name)));
}

/**
 * A new table takes nothing over from the old one, whose feed, stages and options would give wrong numbers.
 * @param {Files} opened
 * @param {Record<string, any>} options
 * @param {string} remark
 */
export function startOn({ files, source }, options = {}, remark = "") {
  const before = problem();
  changeProblem({ files, source, options, stages: null });
  if (before.source) {
    const text = `${remark} The feed, stages and options of ${before.source} were not carried over.`;
    show({ notice: { text: text.trim(), actions: [["Go back", () => changeProblem(before)]] } });
  }
}

/**
 * The same problem with other rows, or read in another way. Its feed and stages stay.
 * @param {Files} edited
 * @param {Record<string, any>} options In place of the old reading options.
 */
export function continueOn({ files, source }, options = {}) {
  const others = optionsWhere(problem().options, (name) => !READING_OPTIONS.includes(name));
  changeProblem({ files, source, options: { ...others, ...options } });
}
