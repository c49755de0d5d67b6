/** The problem that Size and Check work on. It lives in the browser, and goes whole with each question. */

import { keep, kept } from "./lib/kept.js";
import { ask, limitRequests } from "./lib/server.js";

/**
 * @typedef {object} Problem
 * @property {Record<string, string>} files The content of each, in base64.
 * @property {string} source The name of the table, problem file or workbook among the files.
 * @property {Record<string, any>} options By their names in Python, as they were typed.
 * @property {string[] | null} stages As on the command line. Null leaves them to the file.
 */

/** @type {Problem} */
let current = { files: {}, source: "", options: {}, stages: null };
/** @type {((changed: Partial<Problem>) => void)[]} */
const listeners = [];
let keptAs = "problem";

export function problem() {
  return current;
}

/** @param {Partial<Problem>} changed */
export function changeProblem(changed) {
  current = { ...current, ...changed };
  keep(keptAs, current);
  for (const listener of listeners) {
    listener(changed);
  }
}

/** @param {Record<string, any>} options */
export function changeOptions(options) {
  changeProblem({ options: { ...current.options, ...options } });
}

/** @param {(changed: Partial<Problem>) => void} listener */
export function onProblemChange(listener) {
  listeners.push(listener);
}

/** The problem from before a reload, or else the one that the server opens on. */
export async function restoreProblem() {
  const start = await ask("start", {});
  limitRequests(start.limit);
  keptAs = `problem ${start.digest}`; // work on one file must not hide another that is served here later
  current = (await kept(keptAs)) ?? start.problem;
}
