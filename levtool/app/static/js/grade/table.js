/** The gradebook: a row for each student, which can be filtered. */

import { html } from "../lib/dom.js";
import { scoreText, studentButton, verdictTag } from "./answer.js";

/** @typedef {import("./answer.js").Student} Student */

const MOST_ANSWERS_IN_WORDS = 3; // with more, a verdict shows only its sign

/** @type {Record<string, (student: Student) => boolean>} */
const FILTERS = {
  "All students": () => true,
  "Need a score": (student) => student.isPending,
  "To review": (student) => student.remarks.length > 0,
  "Below full marks": (student) => student.score !== student.most,
  "With overrides": (student) => student.isOverridden,
};

/** @param {import("./answer.js").Opener} onOpen */
export function gradebookCard(onOpen) {
  /** @type {Student[]} */
  let students = [];
  const search = html("input", {
    type: "search",
    placeholder: "Find an id",
    "aria-label": "Find an id",
    oninput: fill,
  });
  const choices = Object.keys(FILTERS).map((name) => html("option", {}, name));
  const filter = html("select", { "aria-label": "Students to show", onchange: fill }, ...choices);
  const count = html("span", { class: "muted", role: "status" });
  const head = html("thead");
  const body = html("tbody");
  const element = html(
    "section",
    { class: "card grade-book" },
    html("div", { class: "row" }, html("h2", {}, "Gradebook"), count, search, filter),
    html("div", { class: "table grade-result" }, html("table", { "aria-label": "Gradebook" }, head, body)),
  );

  function fill() {
    const sought = search.value.trim().toLowerCase();
    const shown = students
      .filter((each) => each.id.toLowerCase().includes(sought))
      .filter(FILTERS[filter.value]);
    body.replaceChildren(
      ...shown.map((student) => studentRow(student, studentButton(student, shown, onOpen))),
    );
    count.replaceChildren(`${shown.length} of ${students.length} shown`);
  }

  /** @param {import("./answer.js").Book} book */
  function show(book) {
    students = book.students;
    const [first] = students;
    const headers = [
      html("th", { scope: "col" }, "Student"),
      html("th", { scope: "col", class: "r" }, `Score, of ${first.most}`),
      ...first.answers.map((answer) => html("th", { scope: "col" }, `${answer.name}, of ${answer.most}`)),
      html("th", { scope: "col" }, "Note"),
    ];
    head.replaceChildren(html("tr", {}, ...headers));
    element.classList.toggle("is-crowded", first.answers.length > MOST_ANSWERS_IN_WORDS);
    fill();
  }
  return { element, show };
}

/**
 * @param {Student} student
 * @param {HTMLElement} button
 */
function studentRow(student, button) {
  const answers = student.answers.map((answer) =>
    html(
      "td",
      { class: "grade-mark" },
      html("span", { class: "grade-points" }, answer.score),
      verdictTag(answer.verdict),
    ),
  );
  return html(
    "tr",
    {},
    html("th", { scope: "row" }, button),
    html("td", { class: "r grade-score" }, scoreText(student)),
    ...answers,
    html("td", { class: "grade-note" }, noteOn(student)),
  );
}

/** @param {Student} student */
function noteOn(student) {
  if (student.isPending) {
    return html("span", { class: "grade-badge" }, "needs a score");
  }
  const notes = [
    student.remarks.length > 0 && "to review",
    student.isTotalSet ? "total set by you" : student.isOverridden && "override",
  ];
  return notes.filter(Boolean).join(", ");
}
