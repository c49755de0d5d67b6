/** The Runs view: laboratory runs in, a fitted law or a rate table out. */

import { html } from "../lib/dom.js";
import { keep, kept } from "../lib/kept.js";
import { Refusal, ask, repeated } from "../lib/server.js";
import { base64Of, clearErrors, dropZone, field, showError } from "../lib/widgets.js";
import { resultCards } from "./result.js";
import { asAsked, missing, runSettings } from "./settings.js";

const SAMPLE = { name: "study.csv", values: { reactor: "batch", reaction: "A + 2B -> C" } };
const PASTED = "pasted runs";
const narrowScreen = matchMedia("(max-width: 600px)");

/** @type {{files: Record<string, string>, source: string, pasted: string}} */
let runs = { files: {}, source: "", pasted: "" };
/** The question that the result on show answers, or will. An edit takes it away. */
let asked = /** @type {object | null} */ (null);

const settings = runSettings(onEdit);
const cells = html("textarea", { rows: 3, wrap: "off", spellcheck: "false", oninput: onPaste });
const chosen = html("p", { class: "run-file" });
const fileError = html("p", { class: "error", role: "alert" });
const otherError = html("p", { class: "error", role: "alert" });
const submit = html("button", { class: "primary" });
const status = html("p", { class: "run-status", role: "status" });
const results = html("div", { class: "stack" });
const invitation = html(
  "div",
  { class: "card run-invitation" },
  html("h2", {}, "From laboratory runs to a rate law"),
  html("p", {}, "Drop or paste the runs of a batch, a CSTR or a PFR. One law is fitted to all of them, at any feeds and temperatures, and you can then size a reactor on it."),
  html("button", { type: "button", onclick: trySample }, "Try a sample study"),
  html("p", { class: "muted" }, "Six synthetic batch runs, at three temperatures."),
);
const form = html(
  "form",
  { class: "card run-form", onsubmit: onSubmit },
  html("h2", {}, "Laboratory runs"),
  dropZone("a file of runs", onFiles),
  fileError,
  field("pasted", "Or paste the cells, with their headers", cells),
  chosen,
  settings.element,
  otherError,
  submit,
);
const askForFit = repeated("runs", onResult, onRefusal);

/** @param {HTMLElement} section */
export async function mount(section) {
  const before = await kept("runs");
  if (before) {
    runs = before.runs;
    settings.fill(before.values);
  }
  section.replaceChildren(html("div", { class: "run-columns" }, form, html("div", {}, status, invitation, results)));
  cells.value = runs.pasted;
  onEdit();
  if (before?.wasFitted) {
    fit();
  }
}

/** @param {Record<string, string>} files */
function onFiles(files) {
  const names = Object.keys(files);
  if (names.length !== 1) {
    fileError.textContent = "Give one file, with all the runs in it: stacked, side by side or on several sheets.";
    return;
  }
  runs = { files, source: names[0], pasted: "" };
  cells.value = "";
  onEdit();
  if (missing(settings.values())) {
    form.querySelector("select")?.focus();
  } else {
    fit();
  }
}

function onPaste() {
  const pasted = cells.value;
  runs = { files: {}, source: "", pasted };
  if (pasted.trim()) {
    runs = { files: { [PASTED]: base64Of(pasted) }, source: PASTED, pasted };
  }
  onEdit();
}

async function trySample() {
  try {
    const { files } = await ask("sample", { name: SAMPLE.name });
    settings.fill(SAMPLE.values);
    onFiles(files);
  } catch (error) {
    if (!(error instanceof Refusal)) {
      throw error;
    }
    fileError.textContent = error.message;
  }
}

function onEdit() {
  asked = null;
  clearErrors(form);
  chosen.replaceChildren("File: ", html("strong", {}, runs.source));
  chosen.hidden = !runs.source || runs.source === PASTED;
  submit.textContent = asAsked(settings.values()).rates ? "Make the table" : "Fit the law";
  setStale(results.hasChildNodes() ? `This is out of date. Press “${submit.textContent}”.` : "");
}

/** @param {SubmitEvent} event */
function onSubmit(event) {
  event.preventDefault();
  fit();
}

function fit() {
  clearErrors(form);
  const values = settings.values();
  const lacking = missing(values);
  if (!runs.source) {
    fileError.textContent = "There are no runs yet. Drop a file, or paste its cells.";
  } else if (lacking) {
    showAtField(lacking);
  } else {
    asked = { files: runs.files, source: runs.source, ...asAsked(values) };
    setStale("Working on it…");
    askForFit({ ...asked, narrow: narrowScreen.matches });
  }
}

/**
 * @param {import("./result.js").Result} result
 * @param {boolean} isNewest
 */
function onResult(result, isNewest) {
  if (!isNewest || !asked) {
    return;
  }
  results.replaceChildren(...resultCards(result, asked));
  setStale("");
  results.firstElementChild?.querySelector("h2")?.scrollIntoView({ block: narrowScreen.matches ? "start" : "nearest" });
}

/** @param {Refusal} refusal */
function onRefusal(refusal) {
  if (!asked) {
    return;
  }
  asked = null;
  results.replaceChildren();
  setStale("");
  showAtField(refusal);
}

/** @param {{message: string, field: string | null}} refusal */
function showAtField({ message, field: option }) {
  showError(form, { message, field: settings.fieldFor(option) }, otherError);
  form.querySelector(".error:not(:empty)")?.scrollIntoView({ block: "nearest" });
}

/** @param {string} why Why the result cannot be used, or nothing if it can. */
function setStale(why) {
  status.textContent = why;
  results.classList.toggle("stale", Boolean(why));
  results.inert = Boolean(why);
  invitation.hidden = results.hasChildNodes() || Boolean(asked);
  keep("runs", { runs, values: settings.values(), wasFitted: Boolean(asked) });
}
