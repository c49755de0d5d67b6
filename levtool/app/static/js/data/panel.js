/** The data panel, which Size and Check both show: the table in one line, and the ways to change it. */

import { html, withSubscripts } from "../lib/dom.js";
import { ask } from "../lib/server.js";
import { noteList } from "../lib/widgets.js";
import { changeOptions, problem } from "../problem.js";
import { keptDialog } from "./dialog.js";
import { emptyDraft, openGrid } from "./grid.js";
import { resumeWaiting, takeCells, takeFiles, takeSample } from "./intake.js";
import { openPicker } from "./picker.js";
import { listOf, unitField } from "./quantities.js";
import { onShow, optionsToRead, shown } from "./reading.js";
import { openTracing } from "./trace.js";
import { understood } from "./understood.js";

/** @type {HTMLElement[]} */
const panels = [];

export function dataPanel() {
  const summary = html("div", { class: "summary" });
  const notice = html("div", { role: "status" });
  const chooser = html("input", {
    type: "file",
    multiple: true,
    hidden: true,
    "aria-label": "a table or a problem file",
  });
  const edit = action("Edit the rows", editRows);
  const reread = action("Change how it is read", pickAgain);
  const contents = html("div");
  const details = html("details", {}, html("summary", {}, "How it was read"), contents, reread);
  const ways = html(
    "div",
    { class: "row" },
    action("Open a file", () => chooser.click()),
    edit,
    action("Type a table", () => openGrid(emptyDraft(), takeCells)),
    action("Trace a picture", () => openTracing()),
    exampleList(),
  );
  const hint = html("p", { class: "muted hint" }, "Or drop a file, or paste cells from Excel, anywhere on this page.");
  const panel = html(
    "section",
    { class: "card data", "aria-label": "Data" },
    summary,
    notice,
    ways,
    hint,
    details,
    chooser,
  );

  chooser.addEventListener("change", async () => {
    await takeFiles([...(chooser.files ?? [])]);
    chooser.value = ""; // so that the same file can be chosen again after an edit
  });
  /** @type {typeof shown.reading | undefined} */
  let drawn;
  onShow(() => {
    notice.replaceChildren(...noticeParts());
    if (shown.notice?.isFault || shown.notice?.isWaiting) {
      notice.scrollIntoView({ block: "nearest" });
    }
    const { reading } = shown;
    if (reading === drawn) {
      return;
    }
    drawn = reading;
    summary.replaceChildren(...summaryParts());
    contents.replaceChildren(reading?.table ? understood(reading.table) : "");
    edit.disabled = !reading?.table?.typed;
    edit.hidden = Boolean(reading) && edit.disabled;
    reread.hidden = !reading?.table?.has_file;
    details.hidden = Boolean(reading) && !reading?.table;
  });
  panels.push(panel);
  if (panels.length === 1) {
    listenOnThePage();
    resume();
  }
  return panel;
}

/**
 * @param {string} words
 * @param {() => unknown} onclick
 */
function action(words, onclick) {
  return html("button", { type: "button", onclick }, words);
}

function summaryParts() {
  const { table, refusal, choices, missing } = shown.reading ?? {};
  /** @type {import("../lib/dom.js").Child[]} */
  const parts = [
    ...heading(table),
    refusal && refusalNotice(refusal.text, Boolean(choices)),
    missingNotice(missing ?? []),
    table && noteList(table.notes.filter((note) => note.warning)),
    rateUnitControl(table, Boolean(refusal)),
  ];
  return parts.filter((part) => part instanceof Node);
}

/**
 * The table's name, and its extent.
 * @param {import("./reading.js").Table | undefined} table
 */
function heading(table) {
  const tag = table?.is_traced && html("span", { class: "tag" }, "traced");
  return [
    html("h2", {}, problem().source || "No table yet", tag),
    html("p", { class: "muted" }, ...withSubscripts(table?.extent ?? "")),
  ];
}

/**
 * @param {string} text
 * @param {boolean} hasChoices Whether there are other ways to read the file.
 */
function refusalNotice(text, hasChoices) {
  const remedy = hasChoices && action("Say how to read it", pickAgain);
  return html("p", { class: "notice fault" }, html("span", {}, ...withSubscripts(text)), remedy);
}

/** @param {string[]} missing The tables that a problem file lacks. */
function missingNotice(missing) {
  if (missing.length === 0) {
    return null;
  }
  return html("p", { class: "notice fault" }, `It needs ${missing.join(" and ")}. Open them together.`);
}

/**
 * A field for the unit that the file does not give. If the table is refused, a unit that was typed can be taken back.
 * @param {import("./reading.js").Table | undefined} table
 * @param {boolean} isRefused
 */
function rateUnitControl(table, isRefused) {
  const unit = problem().options.rate_unit ?? "";
  if (table?.has_file && (!table.unit || unit)) {
    const label = table.unit ? "The rates are in" : "The file gives the rates no unit. They are in";
    return unitField("rate_unit", label, { role: table.role, unit }, useUnit);
  }
  if (isRefused && unit) {
    return action("Take the unit back", () => useUnit(""));
  }
  return null;
}

/** @param {string} unit */
function useUnit(unit, isBeingTyped = false) {
  if (!isBeingTyped && unit !== (problem().options.rate_unit ?? "")) {
    changeOptions({ rate_unit: unit });
  }
}

function noticeParts() {
  if (!shown.notice) {
    return [];
  }
  const { text, isFault, actions = [] } = shown.notice;
  const buttons = actions.map(([words, onclick]) => html("button", { type: "button", class: "quiet", onclick }, words));
  return [html("p", { class: isFault ? "notice fault" : "notice" }, html("span", {}, text), ...buttons)];
}

function exampleList() {
  const list = listOf([["", "Worked examples…"]], "", (name) => {
    list.value = "";
    takeSample(name);
  });
  list.setAttribute("aria-label", "Worked examples");
  ask("examples", {}).then(
    (/** @type {{examples: {name: string, title: string}[]}} */ { examples }) => {
      list.append(...examples.map(({ name, title }) => html("option", { value: name }, title)));
    },
    () => list.remove(), // the server is down, which the reading of the table says
  );
  return list;
}

function editRows() {
  const table = shown.reading?.table;
  if (table?.typed) {
    const warnings = table.notes.filter((note) => note.warning);
    openGrid({ ...structuredClone(table.typed), warnings, isNew: false }, takeCells);
  }
}

function pickAgain() {
  const { files, source, options } = problem();
  openPicker({ files, source, options: optionsToRead(options), isNew: false });
}

/** Opens again what was open before a reload. */
async function resume() {
  await resumeWaiting();
  const earlier = await keptDialog();
  if (earlier?.kind === "picker") {
    openPicker(earlier.state);
  } else if (earlier?.kind === "grid") {
    openGrid(earlier.state, takeCells);
  } else if (earlier?.kind === "tracing") {
    await openTracing();
  }
}

/** A drop or a paste anywhere counts, while a view with a panel is shown and no dialog covers it. */
function listenOnThePage() {
  const isInView = () => panels.some((panel) => !panel.closest("main > [hidden]"));
  const isListening = () => isInView() && !document.querySelector("dialog[open]");
  const light = (/** @type {boolean} */ isOn) => document.body.classList.toggle("dropping", isOn);
  const hasFiles = (/** @type {DragEvent} */ event) => isInView() && event.dataTransfer?.types.includes("Files");
  document.addEventListener("dragover", (event) => {
    if (hasFiles(event)) {
      light(isListening() && !event.defaultPrevented); // another drop zone has it already
      event.preventDefault();
    }
  });
  document.addEventListener("dragleave", () => light(false));
  document.addEventListener("drop", () => light(false), { capture: true });
  document.addEventListener("drop", (event) => {
    if (hasFiles(event)) {
      event.preventDefault();
      if (isListening()) {
        takeFiles([...(event.dataTransfer?.files ?? [])]);
      }
    }
  });
  document.addEventListener("paste", (event) => {
    const isInField = event.target instanceof Element && event.target.closest("input, textarea, dialog");
    if (!isListening() || isInField || !event.clipboardData) {
      return;
    }
    // Excel copies a picture of the cells along with their text, so the text goes first.
    const text = event.clipboardData.getData("text/plain");
    const files = [...event.clipboardData.files];
    if (text.trim().includes("\n") || (text.trim() && files.length === 0)) {
      takeCells(text);
    } else {
      takeFiles(files);
    }
  });
}
