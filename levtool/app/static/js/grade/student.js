/** One student's answers and feedback, with the fields for the instructor's own scores and comments. */

import { html } from "../lib/dom.js";
import { field } from "../lib/widgets.js";
import { factList, quietButton, scoreText, verdictTag } from "./answer.js";
import { isSameMark, overridesOf, setOverride } from "./state.js";

/** @typedef {import("./answer.js").Grading} Grading */
/** @typedef {import("./answer.js").Student} Student */

/**
 * The fields are built for one id and one stamp when the student is opened, and write to nothing else.
 * @param {() => void} onOverride
 * @param {(index: number) => void} onClose
 */
export function studentDialog(onOverride, onClose) {
  /** @type {Grading | null} */
  let grading = null;
  /** @type {{index: number, among: number[], marks: ReturnType<typeof markEditor>[]}} */
  let opened = { index: -1, among: [], marks: [] };
  /** @type {Set<number>} The students with an override that the server has not yet answered. */
  const edited = new Set();
  const heading = html("h2", { id: "grade-student", tabindex: -1 });
  const about = html("div");
  const marks = html("div");
  const status = html("span", { class: "muted", role: "status" });
  const previous = quietButton("← Previous", () => step(-1));
  const next = quietButton("Next →", () => step(1));
  const done = html("button", { type: "button", class: "primary" }, "Done");
  const element = html(
    "dialog",
    { class: "grade-student", "aria-labelledby": heading.id, onclose: () => onClose(opened.index) },
    html("header", { class: "row" }, heading, status),
    html("div", { class: "grade-sheet" }, about, marks),
    html("footer", { class: "row" }, previous, next, done),
  );
  done.addEventListener("click", () => element.close());

  function onEdit() {
    edited.add(opened.index);
    showWhetherCurrent();
    onOverride();
  }

  /** While a large class is graded again for one student's override, the others can still be read. */
  function showWhetherCurrent() {
    element.classList.toggle("is-current", edited.size > 0 && !edited.has(opened.index));
  }

  /** @param {number} by */
  function step(by) {
    open(opened.among[opened.among.indexOf(opened.index) + by], opened.among);
  }

  /**
   * @param {number} index
   * @param {number[]} among Those that Previous and Next go through.
   */
  function open(index, among) {
    const student = grading?.book?.students[index];
    if (!grading || !student) {
      return;
    }
    const { stamp } = grading;
    const { id } = student;
    const names = [...student.answers.map((answer) => answer.name), ""];
    opened = { index, among, marks: names.map((answer) => markEditor(stamp, { id, answer }, onEdit)) };
    heading.replaceChildren(id);
    marks.replaceChildren(...opened.marks.map((mark) => mark.element));
    previous.disabled = among.indexOf(index) <= 0;
    next.disabled = among.indexOf(index) === among.length - 1;
    fill(student, grading);
    if (!element.open) {
      element.showModal();
    }
    heading.focus();
  }

  /**
   * @param {Student} student
   * @param {Grading} from
   */
  function fill(student, from) {
    const remarks = student.remarks.map((remark) => html("li", { class: "warning" }, remark));
    about.replaceChildren(
      html("p", { class: "muted", hidden: !student.source }, `From: ${student.source}`),
      factList(student.lines),
      html("ul", { class: "notes" }, ...remarks, ...student.notes.map((note) => html("li", {}, note))),
    );
    showWhetherCurrent();
    for (const mark of opened.marks) {
      mark.show(student, from.outcomes);
    }
  }

  /** @param {Grading | null} newest */
  function show(newest) {
    const isSameClass = newest?.stamp === grading?.stamp;
    grading = newest;
    edited.clear();
    const student = grading?.book?.students[opened.index];
    if (newest && student && isSameClass) {
      fill(student, newest);
    } else {
      element.close();
    }
  }
  return { element, status, open, show };
}

/**
 * @param {string} stamp
 * @param {{id: string, answer: string}} mark A blank answer is the total.
 * @param {() => void} onOverride
 */
function markEditor(stamp, mark, onOverride) {
  const earlier = overridesOf(stamp).find((row) => isSameMark(row, mark));
  const name = mark.answer || "the whole"; // "total" may be the name of an answer
  const score = html("input", { inputmode: "decimal", autocomplete: "off", oninput: store });
  const comment = html("textarea", { rows: 1, oninput: store });
  score.value = earlier?.score ?? "";
  comment.value = earlier?.comment ?? "";
  const scoreField = field("score", `Your score for ${name}`, score);
  const result = html("div", { class: "grade-result" });
  const fields = html(
    "div",
    { class: "fields" },
    scoreField,
    field("comment", `Comment on ${name}`, comment),
  );

  function store() {
    setOverride(stamp, { ...mark, score: score.value, comment: comment.value });
    onOverride();
  }

  /**
   * @param {Student} student
   * @param {Grading["outcomes"]} outcomes
   */
  function show(student, outcomes) {
    const answer = student.answers.find((each) => each.name === mark.answer);
    result.replaceChildren(...(answer ? answerShown(answer) : totalShown(student)));
    const error = outcomes.find((each) => each.error && isSameMark(each, mark))?.error;
    scoreField.querySelector(".error")?.replaceChildren(error ?? "");
    score.setAttribute("aria-invalid", String(Boolean(error)));
  }
  return { element: html("section", {}, result, fields), show };
}

/** @param {import("./answer.js").Marked} answer */
function answerShown(answer) {
  const marks = html("strong", {}, `${answer.score} of ${answer.most}`);
  return [
    html("div", { class: "row" }, html("h3", {}, answer.name), verdictTag(answer.verdict), marks),
    html("p", { class: "grade-given", hidden: !answer.text }, answer.text),
    html("p", {}, answer.feedback),
  ];
}

/** @param {Student} student */
function totalShown(student) {
  const marks = html("strong", {}, `${scoreText(student)} of ${student.most}`);
  return [
    html(
      "div",
      { class: "row" },
      html("h3", {}, "Whole assignment"),
      student.isTotalSet && verdictTag("instructor"),
      marks,
    ),
    html("p", { class: "muted" }, "A score that you set here stands, whatever the answers score."),
  ];
}
