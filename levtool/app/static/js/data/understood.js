/** How a table was understood: where it is, which column is what, and its rows as they are used. */

import { html, withSubscripts } from "../lib/dom.js";
import { noteList } from "../lib/widgets.js";

/** @param {import("./reading.js").Table} table */
export function understood(table) {
  const facts = table.facts.flatMap(([name, value]) => [
    html("dt", {}, name),
    html("dd", {}, ...(name === "Feed" ? withSubscripts(value) : [value])),
  ]);
  const columns = table.columns.map(([place, header, meaning]) =>
    html("tr", {}, html("td", {}, place), html("td", {}, header), html("td", {}, ...withSubscripts(meaning))),
  );
  const headers = ["Place", "Header", "Read as"].map((header) => html("th", { scope: "col" }, header));
  const skipped = html("ul", { class: "notes" }, ...table.skipped.map((row) => html("li", {}, row)));
  const origin = html(
    "div",
    {},
    html("dl", {}, ...facts),
    columns.length > 0 &&
      html(
        "div",
        { class: "table" },
        html("table", {}, html("thead", {}, html("tr", {}, ...headers)), html("tbody", {}, ...columns)),
      ),
    table.skipped.length > 0 && html("details", {}, html("summary", {}, "Skipped rows"), skipped),
    noteList(table.notes.filter((note) => !note.warning)),
  );
  return html("div", { class: "understood" }, origin, rowsOf(table));
}

/** @param {import("./reading.js").Table} table */
export function rowsOf(table) {
  const headers = table.headers.map((header) => html("th", { scope: "col", class: "r" }, ...withSubscripts(header)));
  const rows = table.rows.map((row) => html("tr", {}, ...row.map((cell) => html("td", { class: "r" }, cell))));
  return html(
    "div",
    {},
    html(
      "div",
      { class: "table rows-read", tabindex: 0, role: "group", "aria-label": "The rows as they are used" },
      html("table", {}, html("thead", {}, html("tr", {}, ...headers)), html("tbody", {}, ...rows)),
    ),
    rows.length < table.count && html("p", { class: "muted" }, `These are ${rows.length} of the ${table.count} rows.`),
  );
}

/**
 * @typedef {object} Cells
 * @property {string[]} letters
 * @property {{number: number, texts: string[], in_table: boolean[]}[]} rows
 * @property {number} more_rows
 */

/**
 * A file's own cells, as a spreadsheet shows them.
 * @param {Cells} cells
 */
export function sheetOf(cells) {
  const letters = cells.letters.map((letter) => html("th", { scope: "col" }, letter));
  const rows = cells.rows.map(({ number, texts, in_table: inTable }) =>
    html(
      "tr",
      {},
      html("th", { scope: "row" }, String(number)),
      ...texts.map((text, column) => html("td", { class: inTable[column] && "in-table" }, text)),
    ),
  );
  return html(
    "div",
    { class: "table file-cells", tabindex: 0, role: "group", "aria-label": "The file's cells" },
    html("table", {}, html("thead", {}, html("tr", {}, html("td"), ...letters)), html("tbody", {}, ...rows)),
    cells.more_rows > 0 && html("p", { class: "muted" }, `Rows not shown: ${cells.more_rows}`),
  );
}
