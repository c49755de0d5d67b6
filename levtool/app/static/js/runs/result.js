/** The fit, or the rate table: its verdict, numbers, notes and plot, and what can be done with it. */

import { startOn } from "../data/reading.js";
import { built } from "../lib/blocks.js";
import { html } from "../lib/dom.js";
import { Refusal, download } from "../lib/server.js";
import { noteList } from "../lib/widgets.js";

/**
 * @typedef {object} Result
 * @property {{kind: string, text: string}} verdict
 * @property {import("../lib/blocks.js").Block[]} blocks
 * @property {import("../lib/server.js").Said[]} notes
 * @property {string} plot A PNG, in base64.
 * @property {string} description Of the plot.
 * @property {string[]} downloads The files' names.
 * @property {{name: string, content: string}} [carried] The file that Size takes.
 */

/** @type {Record<string, string>} */
const MARKS = { good: "✓", bad: "✕", untested: "?" };
/** @type {Record<string, string>} */
const FILE_WORDS = { toml: "Law", csv: "Table", html: "Report", xlsx: "Workbook", png: "Plot" };

/**
 * @param {Result} result
 * @param {object} question What it answers.
 */
export function resultCards(result, question) {
  const { verdict } = result;
  const mark = MARKS[verdict.kind] && html("span", { class: "mark", "aria-hidden": "true" }, MARKS[verdict.kind]);
  const warnings = result.notes.filter((note) => note.warning);
  const others = result.notes.filter((note) => !note.warning);
  const numbers = html(
    "div",
    { class: "card" },
    html("h2", { class: `fit-verdict ${verdict.kind}` }, mark, verdict.text),
    noteList(warnings),
    ...built(result.blocks),
    noteList(others),
    actions(result, question),
  );
  return [numbers, html("div", { class: "card" }, plotOf(result))];
}

/**
 * @param {Result} result
 * @param {object} question
 */
function actions({ carried, downloads, verdict }, question) {
  const error = html("p", { class: "error", role: "alert" });
  const buttons = downloads.map((name) => {
    const button = html("button", { type: "button", class: "quiet" }, FILE_WORDS[name.split(".")[1]]);
    button.addEventListener("click", async () => {
      error.replaceChildren();
      button.disabled = true;
      try {
        await download("runs-file", { ...question, name });
      } catch (refusal) {
        if (!(refusal instanceof Refusal)) {
          throw refusal;
        }
        error.textContent = refusal.message;
      } finally {
        button.disabled = false;
      }
    });
    return button;
  });
  const words = `Size a reactor on this ${verdict.kind === "rates" ? "table" : "law"}`;
  const look = { type: "button", class: verdict.kind !== "bad" && "primary" };
  return html(
    "div",
    { class: "run-actions" },
    carried && html("button", { ...look, onclick: () => carryToSize(carried) }, words),
    html("div", { class: "row", role: "group", "aria-label": "Download" }, html("span", { class: "muted" }, "Download"), ...buttons),
    error,
  );
}

/** @param {{name: string, content: string}} file */
function carryToSize({ name, content }) {
  startOn({ files: { [name]: content }, source: name });
  location.hash = "size";
  scrollTo(0, 0);
}

/** @param {Result} result */
function plotOf({ plot, description }) {
  const bytes = Uint8Array.from(atob(plot), (character) => character.charCodeAt(0));
  const address = URL.createObjectURL(new Blob([bytes], { type: "image/png" }));
  return html("img", { class: "run-plot", src: address, alt: description, onload: () => URL.revokeObjectURL(address) });
}
