/** How the class did, and the files to take away. */

import { html } from "../lib/dom.js";
import { download, Refusal } from "../lib/server.js";
import { noteList } from "../lib/widgets.js";
import { counted } from "./answer.js";
import { question } from "./state.js";

const SYSTEMS = { canvas: "File for Canvas", moodle: "File for Moodle" };

/** @param {import("./answer.js").Book["tables"][number]} table */
export function plainTable({ headers, rows, align }) {
  const head = html(
    "tr",
    {},
    ...headers.map((text, k) => html("th", { scope: "col", class: align[k] }, text)),
  );
  const body = rows.map((row) =>
    html("tr", {}, ...row.map((text, k) => html("td", { class: align[k] }, text))),
  );
  return html(
    "div",
    { class: "table" },
    html("table", {}, html("thead", {}, head), html("tbody", {}, ...body)),
  );
}

export function summaryCard() {
  const heading = html("h2");
  const figures = html("div", { class: "grade-result" });
  const more = html("div", { class: "grade-result stack" });
  const error = html("p", { class: "error", role: "alert" });

  /**
   * @param {string} label
   * @param {string} format
   */
  function downloadButton(label, format) {
    const button = html("button", { type: "button", class: format === "zip" && "primary" }, label);
    button.addEventListener("click", async () => {
      error.replaceChildren();
      button.disabled = true;
      button.classList.add("grade-working");
      try {
        await download("grade-download", { ...question(), format });
      } catch (failure) {
        if (!(failure instanceof Refusal)) {
          throw failure;
        }
        error.replaceChildren(failure.message);
      } finally {
        button.disabled = false;
        button.classList.remove("grade-working");
      }
    });
    return button;
  }

  const forSystem = downloadButton("", "system");
  const buttons = [
    downloadButton("Download all (zip)", "zip"),
    forSystem,
    downloadButton("Workbook", "xlsx"),
    downloadButton("CSV", "csv"),
  ];
  const element = html(
    "section",
    { class: "card grade-summary", "aria-label": "Summary" },
    heading,
    figures,
    html("div", { class: "row" }, ...buttons),
    error,
    html("p", { class: "muted" }, "The zip also has each student's feedback page, and your overrides."),
    html("details", {}, html("summary", {}, "Scores by answer, and the commonest slips"), more),
  );

  /**
   * @param {import("./answer.js").Book} book
   * @param {string | null} title
   */
  function show(book, title) {
    const pending = book.students.filter((student) => student.isPending).length;
    const unfinished =
      pending > 0 && `Waiting for your score, and blank until then: ${counted(pending, "student")}.`;
    heading.replaceChildren(title ?? "Summary");
    figures.replaceChildren(
      html("p", { class: "grade-caption" }, book.caption),
      html("p", {}, unfinished || "Every score is final."),
      noteList(book.notes),
    );
    more.replaceChildren(...book.tables.map(plainTable));
    forSystem.hidden = book.system === null;
    forSystem.replaceChildren(book.system ? SYSTEMS[book.system] : "");
  }
  return { element, show };
}
