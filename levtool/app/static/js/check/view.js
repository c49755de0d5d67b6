/** The Check view: the shared problem as a student is set it, and the verdicts on their answers. */

import { dataPanel } from "../data/panel.js";
import { built } from "../lib/blocks.js";
import { html, withSubscripts } from "../lib/dom.js";
import { keep, kept } from "../lib/kept.js";
import { Refusal, ask, repeated } from "../lib/server.js";
import { dropZone, field, noteList } from "../lib/widgets.js";
import { changeProblem, onProblemChange, problem } from "../problem.js";
import { answerSheet } from "./answers.js";

/** @typedef {import("../lib/blocks.js").Block} Block */
/** @typedef {{title: string | null, varies: boolean, given: Block[], rates: Block[], parts: import("./answers.js").Part[]}} Statement */
/**
 * @typedef {object} Marked
 * @property {string | null} student
 * @property {string} score
 * @property {number} unread How many answers could not be read.
 * @property {import("./answers.js").Verdict[]} answers
 * @property {import("./answers.js").Plot[]} plots
 * @property {import("../lib/server.js").Said[]} notes
 */

const SAMPLE = "assignment.toml";

/** All that a reload must not lose. `file` is a dropped answer sheet, which counts until a field is edited. */
let work = {
  source: "",
  student: "",
  hints: false,
  isChecked: false,
  typed: /** @type {Record<string, string>} */ ({}),
  file: /** @type {{name: string, content: string} | null} */ (null),
};
let setAside = work; // that on the problem before, for "Go back"
/** @type {Statement | null} */
let statement = null;
let sheet = answerSheet([], {}, onAnswerEdit);
let isOutdated = true;

const student = html("input", { type: "text", autocomplete: "off", autocapitalize: "off", oninput: onStudentEdit });
const studentField = field("student", "Student id", student);
const hints = html("input", { type: "checkbox", role: "switch", onchange: onHintsChange });
const title = html("h2", { class: "check-title" });
const fromSize = html(
  "p",
  { class: "muted" },
  "The stages are those set in Size. ",
  html("button", { type: "button", class: "quiet", onclick: () => changeProblem({ stages: null }) }, "Use the file's own"),
);
const unset = html("div", { hidden: true });
const stated = html("div");
const notes = html("div", { class: "marked" });
const score = html("p", { class: "check-score", role: "status" });
const checkError = html("p", { class: "error", role: "alert" });
const fileError = html("p", { class: "error", role: "alert" });
const bar = html(
  "div",
  { class: "check-bar" },
  html("button", { class: "primary" }, "Check"),
  html("label", { class: "row" }, hints, "Hints only"),
  score,
  checkError,
);
const form = html("form", { class: "card check-form", onsubmit: onSubmit }, title, fromSize, studentField, unset, stated, notes, bar);
const askForStatement = repeated("statement", onStatement, onNoStatement);
const askForVerdicts = repeated("check", onVerdicts, onNoVerdicts);

/** @param {HTMLElement} section */
export async function mount(section) {
  work = (await kept("check")) ?? work;
  student.value = work.student;
  hints.checked = work.hints;
  studentField.hidden = true;
  studentField.append(html("p", { class: "muted" }, "Each student has their own numbers. With no id, you get the problem as it is written."));
  const handIn = html("div", { class: "card" }, html("h2", {}, "Answers in a file"), dropZone("an answer sheet", onFile), fileError);
  const sample = html("button", { type: "button", class: "quiet", onclick: trySample }, "Try a sample assignment");
  const side = html("div", { class: "stack" }, dataPanel(), handIn, html("div", {}, sample));
  section.replaceChildren(html("div", { class: "columns" }, form, side));
  section.addEventListener("shown", () => isOutdated && restate());
  onProblemChange((changed) => {
    if (changed.source !== undefined) {
      forgetAnswersToAnother();
    }
    isOutdated = true;
    goStale();
    if (!section.hidden) {
      restate();
    }
  });
  forgetAnswersToAnother();
}

function forgetAnswersToAnother() {
  const { source } = problem();
  if (work.source !== source) {
    const typed = setAside.source === source ? setAside.typed : {};
    setAside = work;
    work = { ...work, source, typed, file: null, isChecked: false };
  }
}

async function trySample() {
  try {
    const { files, source } = await ask("sample", { name: SAMPLE });
    changeProblem({ files, source, options: {}, stages: null });
    scrollTo(0, 0);
  } catch (error) {
    if (!(error instanceof Refusal)) {
      throw error;
    }
    fileError.textContent = error.message;
  }
}

function restate() {
  isOutdated = false;
  stated.classList.add("stale");
  fromSize.hidden = !problem().stages || !problem().source.toLowerCase().endsWith(".toml");
  askForStatement({ ...problem(), student: work.student });
}

/**
 * @param {Statement} next
 * @param {boolean} isNewest
 */
function onStatement(next, isNewest) {
  if (!isNewest) {
    return;
  }
  statement = next;
  title.textContent = next.title ?? "Check your answers";
  studentField.hidden = !next.varies;
  unset.hidden = true;
  bar.hidden = false;
  stated.classList.remove("stale");
  setOut(next);
  if (work.isChecked) {
    check();
  }
}

/** @param {Refusal} refusal */
function onNoStatement(refusal) {
  statement = null;
  title.textContent = "Check your answers";
  unset.replaceChildren(
    html("p", { class: "error", role: "alert" }, ...withSubscripts(refusal.message)),
    html("p", {}, "Set the feed and the stages in ", html("a", { href: "#size" }, "Size"), ", or give a problem file."),
  );
  unset.hidden = false;
  bar.hidden = true;
  stated.replaceChildren();
  notes.replaceChildren();
}

/** @param {Statement} shown */
function setOut({ given, rates, parts }) {
  const focused = stated.contains(document.activeElement) && document.activeElement?.getAttribute("name");
  sheet = answerSheet(parts, work.typed, onAnswerEdit);
  const table = html("details", { class: "check-rates" }, html("summary", {}, "The rates"), ...built(rates));
  stated.replaceChildren(...built(given), table, ...sheet.elements);
  clearVerdicts();
  if (focused) {
    sheet.focus(focused);
  }
}

/**
 * @param {string} name
 * @param {string} text
 */
function onAnswerEdit(name, text) {
  work.typed[name] = text;
  work.file = null;
  goStale();
}

function onStudentEdit() {
  work.student = student.value;
  work.file = null; // or the id in the sheet would come back
  goStale();
  restate();
}

function onHintsChange() {
  work.hints = hints.checked;
  keep("check", work);
  clearVerdicts(); // those on show may hold the answers
  if (work.isChecked) {
    check();
  }
}

/** @param {Record<string, string>} files */
function onFile(files) {
  const entries = Object.entries(files);
  if (entries.length !== 1) {
    fileError.textContent = "Give one student's file. Grade marks a whole class.";
  } else if (!statement) {
    fileError.textContent = "There is no problem to check it against yet.";
  } else {
    const [[name, content]] = entries;
    // Its own name may be that of one of the problem's files.
    work.file = { name: Object.hasOwn(problem().files, name) ? `your ${name}` : name, content };
    check();
  }
}

/** @param {SubmitEvent} event */
function onSubmit(event) {
  event.preventDefault();
  check();
}

function check() {
  const { file } = work;
  const { files } = problem();
  const handedIn = file ? { sheet: file.name, files: { ...files, [file.name]: file.content } } : { answers: sheet.values() };
  work.isChecked = true;
  keep("check", work);
  checkError.replaceChildren();
  fileError.replaceChildren();
  form.classList.add("outdated");
  score.textContent = "Checking…";
  askForVerdicts({ ...problem(), student: statement?.varies ? work.student : "", hints: work.hints, ...handedIn });
}

/**
 * @param {Marked} marked
 * @param {boolean} isNewest
 */
function onVerdicts(marked, isNewest) {
  if (!isNewest || !work.isChecked || !statement) {
    return;
  }
  if (work.file) {
    work.typed = Object.fromEntries(marked.answers.map(({ name, text }) => [name, text]));
    if (statement.varies && marked.student && marked.student !== work.student.trim()) {
      // The sheet names its student, whose own numbers must be on show before any verdict is.
      student.value = work.student = marked.student;
      restate();
      return;
    }
    keep("check", work);
    setOut(statement);
  }
  sheet.show(marked.answers, marked.plots);
  notes.replaceChildren(noteList(marked.notes));
  const unread = marked.unread > 0 && html("span", { class: "muted" }, ` · ${marked.unread} not read`);
  score.replaceChildren(html("span", {}, "Score ", html("strong", {}, marked.score), unread));
  form.classList.remove("outdated");
}

/** @param {Refusal} refusal */
function onNoVerdicts(refusal) {
  if (!work.isChecked) {
    return;
  }
  (work.file ? fileError : checkError).replaceChildren(...withSubscripts(refusal.message));
  work = { ...work, file: null, isChecked: false };
  keep("check", work);
  clearVerdicts();
}

/** An answer may follow from those before it, so an edit to one outdates every verdict. */
function goStale() {
  work.isChecked = false;
  keep("check", work);
  form.classList.add("outdated");
  score.textContent = form.querySelector(".marked:not(:empty)") ? "Changed. Check again." : "";
}

function clearVerdicts() {
  sheet.show([], []);
  notes.replaceChildren();
  score.replaceChildren();
}
