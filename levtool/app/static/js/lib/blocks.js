/** Text, facts and tables as the server typeset them. They come as data, and never as markup. */

import { html } from "./dom.js";

/** @typedef {(string | {sub?: string, sup?: string})[]} Typeset */
/** @typedef {{headers: Typeset[], rows: Typeset[][], align: string}} Table */
/** @typedef {{heading?: Typeset, paragraph?: Typeset, facts?: [Typeset, Typeset][], table?: Table}} Block */

/** @param {Typeset} pieces */
export function typeset(pieces) {
  return pieces.map((piece) => {
    if (typeof piece === "string") {
      return piece;
    }
    return piece.sub ? html("sub", {}, piece.sub) : html("sup", {}, piece.sup);
  });
}

/** @param {Block[]} blocks */
export function built(blocks) {
  return blocks.map(({ heading, paragraph, facts, table }) => {
    if (table) {
      return tableOf(table);
    }
    if (facts) {
      const lines = facts.flatMap(([label, text]) => [html("dt", {}, ...typeset(label)), html("dd", {}, ...typeset(text))]);
      return html("dl", { class: "stated" }, ...lines);
    }
    return heading ? html("h3", {}, ...typeset(heading)) : html("p", {}, ...typeset(paragraph ?? []));
  });
}

/** @param {Table} table */
function tableOf({ headers, rows, align }) {
  const head = headers.map((text, column) => html("th", { scope: "col", class: align[column] }, ...typeset(text)));
  const body = rows.map((row) => {
    const cells = row.map((text, column) => html("td", { class: align[column] }, ...typeset(text)));
    return html("tr", {}, ...cells);
  });
  const table = html("table", {}, html("thead", {}, html("tr", {}, ...head)), html("tbody", {}, ...body));
  return html("div", { class: "table", tabindex: 0 }, table); // so that the keys can scroll a wide one
}
