/** The three places to drop files, and the options that are folded away under them. */

import { html } from "../lib/dom.js";
import { ask, Refusal } from "../lib/server.js";
import { field } from "../lib/widgets.js";
import { problem as problemInSize } from "../problem.js";
import { factList, quietButton } from "./answer.js";
import { filesInWords, takeFiles } from "./files.js";
import { theClass } from "./state.js";

/** @typedef {import("./files.js").Upload} Upload */
/** @typedef {import("./state.js").Class} Class */
/** @typedef {import("../problem.js").Problem} Problem */

/**
 * @param {(changed: Partial<Class>) => void} onChange
 * @param {HTMLElement[]} buttons Shown beside the options.
 */
export function inputPanel(onChange, buttons) {
  let isProblemIncomplete = false;
  const problem = dropPlace("problem", "1. Problem", "Drop the problem file, with its table.", (uploads) =>
    onChange({ problem: droppedProblem(uploads, isProblemIncomplete ? theClass().problem : null) }),
  );
  const submissions = dropPlace(
    "submissions",
    "2. Submissions",
    "Drop a class sheet, a zip, a folder or many files. Leave a download from Canvas or Moodle as it is.",
    (uploads) => onChange({ submissions: uploads, idColumn: "" }),
  );
  const roster = dropPlace(
    "roster",
    "3. Roster (optional)",
    "Drop a list of ids, to see who is missing. A Canvas gradebook or Moodle worksheet is filled in.",
    (uploads) => onChange({ roster: uploads }),
  );
  const withoutRoster = quietButton("Remove", () => onChange({ roster: [], idColumn: "" }));
  problem.buttons.append(
    problem.chooser("Choose files", "the problem"),
    quietButton("Use the one in Size", () => onChange({ problem: copyFromSize() })),
  );
  submissions.buttons.append(
    submissions.chooser("Choose files", "the submissions"),
    submissions.chooser("Choose a folder", "a folder of submissions", true),
  );
  roster.buttons.append(roster.chooser("Choose a file", "the roster"), withoutRoster);
  const options = optionFields(onChange);

  const element = html(
    "div",
    { class: "card grade-inputs" },
    html("div", { class: "grade-places" }, problem.element, submissions.element, roster.element),
    html("div", { class: "grade-under" }, options.element, html("div", { class: "row" }, ...buttons)),
  );

  /** @param {import("./answer.js").Grading | null} grading Null until the server has answered. */
  function show(grading) {
    const now = theClass();
    isProblemIncomplete = grading?.refusal?.field === "problem";
    problem.show(Object.keys(now.problem.files), ...understood(grading?.problem ?? null));
    submissions.show(now.submissions.map(([path]) => path));
    roster.show(now.roster.map(([path]) => path));
    withoutRoster.hidden = now.roster.length === 0;
    options.show(grading?.idHeaders ?? []);
  }
  return { element, show };
}

/** @returns {Promise<Partial<Class>>} */
export async function sampleClass() {
  const [problem, answers, roster] = await Promise.all(
    ["homework.toml", "answers.csv", "roster.csv"].map((name) => ask("sample", { name: `class/${name}` })),
  );
  return {
    problem: { files: problem.files, source: problem.source, options: {}, stages: null },
    submissions: Object.entries(answers.files),
    roster: Object.entries(roster.files),
    idColumn: "",
  };
}

/**
 * @param {string} name
 * @param {string} heading
 * @param {string} invitation
 * @param {(uploads: Upload[]) => unknown} onFiles
 */
function dropPlace(name, heading, invitation, onFiles) {
  const content = html("div", { class: "grade-content" });
  const buttons = html("div", { class: "row" });
  const error = html("p", { class: "error", role: "alert" });
  const element = html(
    "div",
    { class: "drop", "data-field": name },
    html("h2", {}, heading),
    content,
    error,
    buttons,
  );

  /**
   * @param {string[]} paths
   * @param {(HTMLElement | false)[]} details
   */
  function show(paths, ...details) {
    element.classList.toggle("is-filled", paths.length > 0);
    const words = html(
      "p",
      { class: paths.length > 0 ? "grade-names" : "muted" },
      filesInWords(paths) || invitation,
    );
    content.replaceChildren(html("div", {}, words, ...details));
  }
  return { element, buttons, show, chooser: takeFiles(element, error, onFiles) };
}

/** @param {import("./answer.js").Grading["problem"]} problem */
function understood(problem) {
  if (!problem) {
    return [];
  }
  return [
    factList(problem.lines),
    problem.varies && html("p", { class: "muted" }, "Each student has their own numbers."),
  ];
}

/**
 * A problem file and its table may be dropped one after the other. A whole problem is replaced with all its
 * files, so that last week's table is never taken for this week's.
 * @param {Upload[]} uploads
 * @param {Problem | null} incomplete
 * @returns {Problem}
 */
function droppedProblem(uploads, incomplete) {
  const names = uploads.map(([path]) => path);
  if (new Set(names).size < names.length) {
    throw new Refusal(
      "Two of these files have one name, so neither was taken. Drop only the one that is meant.",
    );
  }
  const isProblemFile = (/** @type {string} */ name) => /\.toml$/i.test(name);
  const files = { ...incomplete?.files, ...Object.fromEntries(uploads) };
  const tables = Object.keys(files)
    .filter(isProblemFile)
    .flatMap((name) => tablesNamedIn(files[name]));
  const problemFiles = names.filter((name) => isProblemFile(name) && !tables.includes(withoutFolder(name)));
  if (problemFiles.length > 1) {
    throw new Refusal(
      `These are several problems (${filesInWords(problemFiles)}). Drop one, with its table.`,
    );
  }
  const waiting = incomplete && isProblemFile(incomplete.source) ? incomplete.source : null;
  const source = problemFiles[0] ?? waiting ?? (names.length === 1 ? names[0] : null);
  if (source === null) {
    throw new Refusal(
      "None of these is a problem file (.toml). Drop one with its table, or one levtool workbook.",
    );
  }
  return { files, source, options: {}, stages: null };
}

/**
 * What a problem file gives as its `table`, which may be a rate law in a .toml of its own.
 * @param {string} base64
 */
function tablesNamedIn(base64) {
  const text = new TextDecoder().decode(Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)));
  return [...text.matchAll(/^\s*table\s*=\s*(["'])(.+?)\1/gm)].map((found) => withoutFolder(found[2]));
}

/** @param {string} path */
function withoutFolder(path) {
  return path.replace(/^.*[/\\]/, "");
}

/** The rule that Size shows is left out: in grading it would be demanded of every student. */
function copyFromSize() {
  const copy = structuredClone(problemInSize());
  delete copy.options.rule;
  delete copy.options.points;
  return { files: copy.files, source: copy.source, options: copy.options, stages: copy.stages };
}

/** @param {(changed: Partial<Class>) => void} onChange */
function optionFields(onChange) {
  const idColumn = html("select");
  const tolerance = html("input", { placeholder: "The problem's, or 2%" });
  const hints = html("input", { type: "checkbox" });
  idColumn.addEventListener("change", () => onChange({ idColumn: idColumn.value }));
  tolerance.addEventListener("change", () => onChange({ tolerance: tolerance.value }));
  hints.addEventListener("change", () => onChange({ hints: hints.checked }));
  const element = html(
    "details",
    {},
    html("summary", {}, "Id column, tolerance and hints"),
    html(
      "div",
      { class: "fields" },
      field("id_column", "Id column", idColumn),
      field("tolerance", "Tolerance", tolerance),
    ),
    html("p", {}, html("label", {}, hints, " Hints only: the feedback does not reveal the answers")),
  );

  /** @param {string[]} headers */
  function show(headers) {
    const now = theClass();
    const choices = [...new Set([...headers, now.idColumn])].filter(Boolean);
    idColumn.replaceChildren(
      html("option", { value: "" }, "Let levtool find it"),
      ...choices.map((header) => html("option", { value: header }, header)),
    );
    idColumn.value = now.idColumn;
    if (document.activeElement !== tolerance) {
      tolerance.value = now.tolerance;
    }
    hints.checked = now.hints;
    element.open ||= Boolean(now.idColumn || now.tolerance || now.hints);
  }
  return { element, show };
}
