/** The total, the results table, the notes and the worked solution. */

import { html, withSubscripts } from "../lib/dom.js";
import { noteList } from "../lib/widgets.js";
import { foldedAnswer } from "./folded.js";
import { fromMarkup } from "./report-markup.js";

/** @typedef {import("./answers.js").Result} Result */

export function headline() {
  const element = html("div", { class: "headline", role: "status" });
  return {
    element,

    /** @param {Result | undefined} result */
    show(result) {
      const { label, value, interval } = result?.headline ?? { label: "Total", value: "–", interval: "" };
      const range = interval && html("span", { class: "muted" }, ` 95% interval ${interval}`);
      element.replaceChildren(
        html("div", { class: "muted" }, label),
        html("div", {}, html("strong", {}, value), range),
      );
    },
  };
}

/** @param {() => object} question */
export function resultsCard(question) {
  const body = html("div", { class: "numbers" });
  const error = html("p", { class: "error", role: "alert" });
  const noteCount = html("summary");
  const noteBody = html("div");
  const notes = html("details", { open: true, hidden: true }, noteCount, noteBody);
  const worked = foldedAnswer("Worked solution", "worked", question, (answer) => [
    html("div", { class: "worked", tabindex: 0 }, fromMarkup(answer.html)),
  ]);
  const heading = html("h2", {}, "Results");
  return {
    element: html("section", { class: "card results" }, heading, error, body, notes, worked.element),
    error,
    worked,

    /** @param {Result | undefined} result */
    show(result) {
      const others = result?.notes.filter((note) => !note.warning) ?? [];
      notes.hidden = others.length === 0;
      noteCount.textContent = `Notes (${others.length})`;
      noteBody.replaceChildren(noteList(others));
      if (!result) {
        body.replaceChildren(html("p", { class: "muted" }, "There are no results until the error is put right."));
        return;
      }
      const warnings = result.notes.filter((note) => note.warning);
      body.replaceChildren(
        warnings.length ? noteList(warnings) : "",
        fromMarkup(result.tables),
        html("p", { class: "muted" }, ...withSubscripts(`Method: ${result.method}.`)),
      );
    },
  };
}
