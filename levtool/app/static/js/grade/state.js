/** What the instructor has dropped and typed. It lives in the browser, and goes whole with each question. */

import { keep, kept } from "../lib/kept.js";
import { filesInWords } from "./files.js";

/**
 * @typedef {object} Class
 * @property {import("../problem.js").Problem} problem A copy, which later work in Size does not change.
 * @property {import("./files.js").Upload[]} submissions
 * @property {import("./files.js").Upload[]} roster
 * @property {string} idColumn
 * @property {string} tolerance
 * @property {boolean} hints
 */

/** @typedef {{id: string, answer: string, score: string, comment: string}} Override A row of overrides.csv. */

/**
 * The overrides of one problem and class. The server stamps each class, and applies only those of its stamp.
 * @typedef {object} Batch
 * @property {string} label What they were entered for.
 * @property {Override[]} rows
 * @property {string[]} leftOutOf The stamps of the classes for which the instructor has declined them.
 * @property {boolean} isCopied Whether another class has taken them over, and now offers them in their place.
 */

/** @returns {Class} */
function noClass() {
  const problem = { files: {}, source: "", options: {}, stages: null };
  return { problem, submissions: [], roster: [], idColumn: "", tolerance: "", hints: false };
}

let current = noClass();
/** @type {Record<string, Batch>} */
let batches = {};

export async function restore() {
  current = (await kept("grade-class")) ?? noClass();
  batches = (await kept("grade-overrides")) ?? {};
}

export function theClass() {
  return current;
}

/** @param {Partial<Class>} changed */
export function changeClass(changed) {
  current = { ...current, ...changed };
  keep("grade-class", current);
}

export function forgetAll() {
  changeClass(noClass());
  batches = {};
  keep("grade-overrides", batches);
}

export function question() {
  const { problem, ...rest } = current;
  const overrides = Object.fromEntries(Object.entries(batches).map(([stamp, batch]) => [stamp, batch.rows]));
  return { ...problem, ...rest, overrides };
}

export function hasAnyOverrides() {
  return Object.values(batches).some((batch) => batch.rows.length > 0);
}

/** @param {string} stamp */
export function overridesOf(stamp) {
  return batches[stamp]?.rows ?? [];
}

/**
 * @param {string} stamp
 * @param {Override[]} rows
 */
export function setOverrides(stamp, rows) {
  batches[stamp] = { label: batches[stamp]?.label ?? classInWords(), rows, leftOutOf: [], isCopied: false };
  keep("grade-overrides", batches);
}

/**
 * Puts what is typed for one mark in the place of its row. With nothing typed, the row goes.
 * @param {string} stamp
 * @param {Override} typed
 */
export function setOverride(stamp, typed) {
  const rows = [...overridesOf(stamp)];
  const found = rows.findIndex((row) => isSameMark(row, typed));
  const isFilledIn = typed.score.trim() || typed.comment.trim();
  rows.splice(found < 0 ? rows.length : found, 1, ...(isFilledIn ? [typed] : []));
  setOverrides(stamp, rows);
}

/**
 * A row that contradicts an earlier one is added too, so that the server refuses it in plain sight.
 * @param {string} stamp
 * @param {Override[]} rows
 */
export function addOverrides(stamp, rows) {
  const earlier = overridesOf(stamp);
  const isNew = (/** @type {Override} */ row) =>
    !earlier.some(
      (each) => isSameMark(each, row) && each.score === row.score && each.comment === row.comment,
    );
  setOverrides(stamp, [...earlier, ...rows.filter(isNew)]);
}

/**
 * The overrides of other problems and classes, about which the instructor has yet to decide.
 * @param {string} stamp
 */
export function otherBatches(stamp) {
  return Object.entries(batches)
    .filter(([own, batch]) => own !== stamp && !batch.isCopied && !batch.leftOutOf.includes(stamp))
    .map(([, batch]) => batch)
    .filter((batch) => batch.rows.length > 0);
}

/**
 * @param {Batch} batch
 * @param {string} stamp
 */
export function copyTo(batch, stamp) {
  batch.isCopied = true;
  addOverrides(stamp, batch.rows);
}

/**
 * @param {Batch} batch
 * @param {string} stamp
 */
export function leaveOut(batch, stamp) {
  batch.leftOutOf.push(stamp);
  keep("grade-overrides", batches);
}

/**
 * @param {{id: string, answer: string}} one
 * @param {{id: string, answer: string}} other
 */
export function isSameMark(one, other) {
  return one.id === other.id && one.answer === other.answer;
}

function classInWords() {
  const names = (/** @type {import("./files.js").Upload[]} */ uploads) =>
    filesInWords(uploads.map(([path]) => path));
  const words = [current.problem.source, names(current.submissions), names(current.roster) || "no roster"];
  if (current.idColumn) {
    words.push(`ids from “${current.idColumn}”`);
  }
  return words.join("; ");
}
