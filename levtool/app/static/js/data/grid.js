/** A grid to type a table into, or to edit the rows that are loaded. */

import { html, withSubscripts } from "../lib/dom.js";
import { ask } from "../lib/server.js";
import { noteList } from "../lib/widgets.js";
import { problem } from "../problem.js";
import { openDialog } from "./dialog.js";
import { AXIS_ROLES, quantityFields, RATE_ROLES, ROLES } from "./quantities.js";
import { continueOn, readingOptions, startOn } from "./reading.js";

/**
 * The warnings are those on the file, whose other columns the grid does not have.
 * @typedef {import("./reading.js").Typed & {isNew: boolean, warnings: import("./reading.js").Said[]}} Draft
 */

const FEWEST_ROWS = 6;
const MOST_ROWS = 500;

/** @returns {Draft} */
export function emptyDraft() {
  const columns = [
    { role: "x", unit: "" },
    { role: "rate", unit: "" },
  ];
  return { columns, rows: [], remarks: [], warnings: [], isNew: true };
}

/**
 * @param {Draft} draft It is changed as the user types.
 * @param {(text: string) => unknown} onWholeTable For pasted cells that bring their own headers.
 */
export function openGrid(draft, onWholeTable) {
  const rate = draft.columns.findIndex((column) => RATE_ROLES.includes(column.role));
  const head = html("tr");
  const body = html("tbody", { onkeydown: moveByKey, onpaste: paste });
  const addSd = html("button", { type: "button", class: "quiet", onclick: addSdColumn }, "Add standard deviations");
  const remarks = draft.remarks.filter((remark) => !remark.startsWith("levtool"));
  const dialog = openDialog(
    { kind: "grid", title: draft.isNew ? "Type a table" : "Edit the rows", action: "Use this table", onAction: accept },
    noteList(draft.warnings),
    html(
      "div",
      { class: "fields" },
      ...quantityFields("First column", "Its unit", AXIS_ROLES, draft.columns[0], draw),
      ...quantityFields("The rates are", "Their unit", RATE_ROLES, draft.columns[rate], draw),
    ),
    html("div", { class: "table" }, html("table", {}, html("thead", {}, head), body)),
    html(
      "p",
      { class: "muted" },
      "You can paste cells from a spreadsheet. Zeros at the end of a rate count: 0.0040 is known more finely than 0.004.",
    ),
    html(
      "p",
      { class: "muted", hidden: !remarks.length },
      ...withSubscripts(`Kept with the rows: ${remarks.join("; ")}`),
    ),
    addSd,
  );
  draw();
  cellAt(0, 0)?.focus();
  const untouched = JSON.stringify(draft);
  dialog.element.addEventListener("cancel", (event) => {
    if (JSON.stringify(draft) !== untouched) {
      event.preventDefault(); // in a spreadsheet, Escape only leaves a cell
      dialog.say("Cancel discards what you typed.");
    }
  });

  function draw() {
    while (draft.rows.length < FEWEST_ROWS || needsSpareRow()) {
      draft.rows.push(draft.columns.map(() => ""));
    }
    const headers = draft.columns.map((_, column) => html("th", { scope: "col" }, ...withSubscripts(title(column))));
    head.replaceChildren(...headers, html("td"));
    body.replaceChildren(...draft.rows.map((_, row) => rowOfBoxes(row)));
    addSd.hidden = draft.columns.some((column) => column.role === "sd");
    dialog.remember(draft);
  }

  function needsSpareRow() {
    return draft.rows.length < MOST_ROWS && Boolean(draft.rows.at(-1)?.some(Boolean));
  }

  /** @param {number} column */
  function title(column) {
    const { role } = draft.columns[column];
    const { unit } = draft.columns[role === "sd" ? rate : column];
    return unit ? `${ROLES[role].symbol} (${unit})` : ROLES[role].symbol;
  }

  /** @param {number} row */
  function rowOfBoxes(row) {
    const boxes = draft.rows[row].map((value, column) => {
      const label = `${ROLES[draft.columns[column].role].name}, row ${row + 1}`;
      const box = html("input", {
        value,
        inputmode: "decimal",
        "aria-label": label,
        "data-row": row,
        "data-column": column,
      });
      box.addEventListener("input", () => type(row, column, box));
      return html("td", {}, box);
    });
    const remove = () => {
      draft.rows.splice(row, 1);
      draw();
      cellAt(Math.min(row, draft.rows.length - 1), 0)?.focus();
    };
    const button = html(
      "button",
      { type: "button", class: "quiet", "aria-label": `Remove row ${row + 1}`, onclick: remove },
      "✕",
    );
    return html("tr", {}, ...boxes, html("td", {}, button));
  }

  /**
   * @param {number} row
   * @param {number} column
   * @param {HTMLInputElement} box
   */
  function type(row, column, box) {
    draft.rows[row][column] = box.value;
    box.removeAttribute("aria-invalid");
    if (needsSpareRow()) {
      draft.rows.push(draft.columns.map(() => ""));
      body.append(rowOfBoxes(draft.rows.length - 1));
    }
    dialog.remember(draft);
  }

  function addSdColumn() {
    draft.columns.splice(rate + 1, 0, { role: "sd", unit: "" });
    for (const row of draft.rows) {
      row.splice(rate + 1, 0, "");
    }
    draw();
    cellAt(0, rate + 1)?.focus();
  }

  /**
   * @param {number} row
   * @param {number} column
   * @returns {HTMLInputElement | null}
   */
  function cellAt(row, column) {
    return body.querySelector(`[data-row="${row}"][data-column="${column}"]`);
  }

  /** @param {KeyboardEvent} event */
  function moveByKey(event) {
    const [row, column] = placeOf(event);
    const step = { ArrowUp: -1, ArrowDown: 1, Enter: 1 }[event.key];
    const next = step && cellAt(row + step, column);
    if (next) {
      event.preventDefault();
      next.focus();
      next.select();
    }
  }

  /** @param {ClipboardEvent} event */
  function paste(event) {
    const [top, left] = placeOf(event);
    const text = (event.clipboardData?.getData("text/plain") ?? "").replace(/[\r\n]+$/, "");
    if (Number.isNaN(top) || !/[\t\r\n]/.test(text)) {
      return;
    }
    event.preventDefault();
    const lines = text.split(/\r\n|\r|\n/).map((line) => line.split("\t").map((cell) => cell.trim()));
    const hasHeaders = lines[0].some((cell) => /^[^\d]*\p{L}/u.test(cell));
    const fits = top + lines.length <= MOST_ROWS && lines.every((cells) => left + cells.length <= draft.columns.length);
    if (fits && !hasHeaders) {
      fill(top, left, lines);
    } else if (draft.isNew && !draft.rows.flat().some(Boolean)) {
      dialog.close();
      onWholeTable(text);
    } else {
      const fault = hasHeaders ? "have headers" : "do not fit from here";
      dialog.say(
        `The pasted cells ${fault}. Copy only the numbers of these columns, or cancel and paste them on the page as a new table.`,
      );
    }
  }

  /**
   * @param {number} top
   * @param {number} left
   * @param {string[][]} lines
   */
  function fill(top, left, lines) {
    lines.forEach((cells, offset) => {
      draft.rows[top + offset] ??= draft.columns.map(() => "");
      draft.rows[top + offset].splice(left, cells.length, ...cells);
    });
    dialog.say("");
    draw();
    cellAt(top, left)?.focus();
  }

  async function accept() {
    const { files, source, options } = problem();
    const edited = draft.isNew ? {} : { files, source, options: readingOptions(options) };
    const answer = await ask("typed", { ...draft, ...edited });
    if (answer.refusal) {
      const [row, column] = answer.cell;
      cellAt(row, column)?.setAttribute("aria-invalid", "true");
      cellAt(row, column)?.focus();
      dialog.say(`Row ${row + 1}: ${answer.refusal.text}`);
      return;
    }
    dialog.close();
    if (draft.isNew) {
      startOn(answer);
    } else {
      continueOn(answer);
    }
  }
}

/** @param {Event} event */
function placeOf(event) {
  const { row, column } = /** @type {HTMLElement} */ (event.target).dataset;
  return [Number(row), Number(column)];
}
