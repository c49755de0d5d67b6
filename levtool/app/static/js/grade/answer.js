/** What the server says of a class, and the small pieces that several parts of the view show it with. */

import { html, withSubscripts } from "../lib/dom.js";

/**
 * @typedef {object} Marked One answer of one student.
 * @property {string} name
 * @property {string} text What was handed in.
 * @property {string} verdict
 * @property {string} feedback
 * @property {string} score
 * @property {string} most
 */

/**
 * @typedef {object} Student
 * @property {number} index In the gradebook. Two submissions in doubt may go by one id.
 * @property {string} id
 * @property {string} source The file or row, for a student who is to be reviewed.
 * @property {string[][]} lines The problem, with this student's numbers.
 * @property {string} score So far, if `isPending`.
 * @property {string} most
 * @property {boolean} isPending
 * @property {boolean} isTotalSet
 * @property {boolean} isOverridden
 * @property {string[]} remarks What to review.
 * @property {string[]} notes
 * @property {Marked[]} answers
 */

/**
 * @typedef {object} Book
 * @property {string} caption
 * @property {{headers: string[], rows: string[][], align: string}[]} tables
 * @property {string[]} review About the class as a whole.
 * @property {import("../lib/server.js").Said[]} notes
 * @property {Student[]} students
 * @property {"canvas" | "moodle" | null} system Whose file can be filled in.
 */

/**
 * @typedef {object} Grading
 * @property {string} stamp Of this problem and class.
 * @property {{title: string | null, lines: string[][], varies: boolean} | null} problem
 * @property {Book | null} book
 * @property {import("../lib/server.js").Said | null} refusal
 * @property {string[]} idHeaders
 * @property {{id: string, answer: string, error: string | null}[]} outcomes One for each override, in order.
 */

/** @typedef {(index: number, among: number[]) => void} Opener Shows one student. */

/** @type {Record<string, [sign: string, words: string]>} */
const VERDICTS = {
  correct: ["✓", "correct"],
  follow_through: ["✓", "follows through"],
  other_method: ["≈", "other method"],
  wrong: ["✕", "wrong"],
  missing: ["–", "missing"],
  unreadable: ["?", "left for you"],
  instructor: ["✎", "set by you"],
};

/** @param {string} verdict */
export function verdictTag(verdict) {
  const [sign, words] = VERDICTS[verdict] ?? ["", verdict];
  const mark = html("span", { class: "sign", "aria-hidden": "true" }, sign);
  return html(
    "span",
    { class: `grade-verdict is-${verdict}`, title: words },
    mark,
    html("span", { class: "words" }, words),
  );
}

/**
 * A score that is not final must not pass for a low one.
 * @param {Student} student
 */
export function scoreText(student) {
  return student.isPending ? `${student.score} + ?` : student.score;
}

/** @param {string[][]} lines Each a label and its text. */
export function factList(lines) {
  const facts = lines.flatMap(([label, text]) => [
    html("dt", {}, label),
    html("dd", {}, ...withSubscripts(text)),
  ]);
  return html("dl", { class: "grade-facts" }, ...facts);
}

/**
 * @param {string} label
 * @param {() => unknown} onclick
 */
export function quietButton(label, onclick) {
  return html("button", { type: "button", class: "quiet", onclick }, label);
}

/**
 * @param {Student} student
 * @param {Student[]} among Those that are listed with this one.
 * @param {Opener} onOpen
 */
export function studentButton(student, among, onOpen) {
  const button = quietButton(student.id, () =>
    onOpen(
      student.index,
      among.map((each) => each.index),
    ),
  );
  button.dataset.student = String(student.index);
  return button;
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return count === 1 ? `1 ${noun}` : `${count} ${noun}s`;
}
