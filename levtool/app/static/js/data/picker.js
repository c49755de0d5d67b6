/** Where the reader is in doubt: the file's cells, beside lists of its tables, columns, units and groups. */

import { html, withSubscripts } from "../lib/dom.js";
import { Refusal, repeated } from "../lib/server.js";
import { field, noteList } from "../lib/widgets.js";
import { openDialog } from "./dialog.js";
import { AXIS_ROLES, listOf, quantityFields, RATE_ROLES, ROLES } from "./quantities.js";
import { continueOn, startOn } from "./reading.js";
import { rowsOf, sheetOf } from "./understood.js";

/**
 * @typedef {{sheet: string | null, range: string, headers: string}} Place
 *
 * @typedef {object} Column
 * @property {string} name What an option calls it.
 * @property {string} place
 * @property {string} header
 * @property {string | null} role
 * @property {boolean} is_read
 * @property {string} unit
 * @property {string} scale Its header's power of ten, as a new header must say it.
 * @property {string[]} groups
 * @property {string | null} group The one that is kept.
 *
 * @typedef {object} Choices
 * @property {Place[]} tables
 * @property {Place} table The one in view.
 * @property {Column[]} columns
 * @property {import("./understood.js").Cells} cells
 * @property {boolean} has_runs Whether it has times or flows, and no rates.
 *
 * @typedef {{column: Column | undefined, role: string, unit: string}} Pick
 * @typedef {import("./reading.js").Files & {options: Record<string, any>, isNew: boolean}} Candidate
 */

const DECIMAL_MARKS = /** @type {[string, string][]} */ ([
  ["", "Automatic"],
  ["point", "Point: 1,234.5"],
  ["comma", "Comma: 1.234,5"],
]);
const FEED_LABELS = /** @type {Record<string, string>} */ ({ fa0: "F_A0", ca0: "C_A0", v0: "v_0", epsilon: "ε" });

/**
 * Nothing changes on the page until the table is accepted.
 * @param {Candidate} candidate
 */
export function openPicker(candidate) {
  const controls = html("div", { class: "picks" });
  const feed = html("div", { class: "fields" });
  const cells = html("div");
  const outcome = html("div", { class: "outcome", "aria-live": "polite" });
  const dialog = openDialog(
    { kind: "picker", title: `How to read ${candidate.source}`, action: "Use this table", onAction: accept },
    html("div", { class: "halves" }, html("div", {}, outcome, controls, feed), cells),
  );
  /** @type {Pick[]} The axis and the rate. */
  let picks = [];
  /** @type {Record<string, any>} */
  let stated = {};
  let isSettled = false;
  let needsControls = true;
  let unanswered = "";
  const askReading = repeated("read", showReading, (refusal) => dialog.say(refusal.message));
  change({});

  /** @param {Record<string, any>} options */
  function change(options) {
    const entries = Object.entries({ ...candidate.options, ...options });
    candidate.options = Object.fromEntries(entries.filter(([, value]) => value?.length));
    dialog.remember(candidate);
    dialog.say("");
    isSettled = false;
    dialog.button.disabled = true;
    askReading({ ...candidate, choices: true });
  }

  /**
   * @param {import("./reading.js").Reading} reading
   * @param {boolean} isNewest
   */
  function showReading({ table, refusal, choices, stated: inFile }, isNewest) {
    if (!isNewest) {
      return;
    }
    stated = inFile ?? {};
    if (choices && needsControls) {
      showControls(choices, Boolean(table));
    }
    const accepted = unanswered ? undefined : table;
    isSettled = Boolean(accepted);
    dialog.button.disabled = !isSettled;
    outcome.replaceChildren(accepted ? settledOutcome(accepted) : doubtfulOutcome(unanswered, refusal));
    if (!table && choices?.has_runs) {
      outcome.append(
        html("p", { class: "muted" }, "These look like laboratory runs. The Runs view turns those into rates."),
      );
    }
    cells.replaceChildren(...cellParts(choices, accepted));
    offerFeed(refusal?.field ?? "");
  }

  /**
   * The focus stays among the controls, if it was there.
   * @param {Choices} choices
   * @param {boolean} isRead
   */
  function showControls(choices, isRead) {
    needsControls = false;
    const hadFocus = controls.contains(document.activeElement);
    controls.replaceChildren(...controlsFor(choices, isRead));
    if (hadFocus) {
      controls.querySelector("select")?.focus();
    }
  }

  /**
   * @param {Choices} choices
   * @param {boolean} isRead
   */
  function controlsFor(choices, isRead) {
    picks = [AXIS_ROLES, RATE_ROLES].map((roles) => firstPick(choices.columns, roles));
    picks[1].unit = candidate.options.rate_unit ?? stated.rate_unit ?? picks[1].unit;
    const range = html("input", { value: candidate.options.range, placeholder: choices.table.range });
    range.addEventListener("change", () => moveTo(choices.table.sheet, range.value.trim()));
    const decimal = listOf(DECIMAL_MARKS, candidate.options.decimal ?? "", (mark) => change({ decimal: mark }));
    const others = [
      ...groupFields(choices.columns),
      field("decimal", "Decimal mark", decimal),
      field("range", "Cells", range),
    ];
    const rest = [
      columnFields(choices, picks[0], AXIS_ROLES, ["Column of X or C_A", "It holds", "Its unit"]),
      columnFields(choices, picks[1], RATE_ROLES, ["Column of rates", "They are", "Their unit"]),
      html("div", { class: "fields" }, ...others),
    ];
    if (choices.tables.length === 1) {
      return rest;
    }
    const isChosen = isRead || Boolean(candidate.options.range);
    return [tableField(choices, isChosen), ...(isChosen ? rest : [])];
  }

  /**
   * @param {Choices} choices
   * @param {boolean} isChosen
   */
  function tableField({ tables, table }, isChosen) {
    const index = tables.findIndex((each) => each.sheet === table.sheet && each.range === table.range);
    /** @type {[string, string][]} */
    const names = tables.map((each, number) => [String(number), placeName(each)]);
    const value = isChosen && index >= 0 ? String(index) : "";
    if (!value) {
      names.unshift(["", isChosen ? placeName(table) : "Choose…"]);
    }
    const list = listOf(names, value, (number) => {
      const place = tables[Number(number)];
      return number && moveTo(place.sheet, place.range);
    });
    return field("sheet", "Table", list);
  }

  /**
   * What was picked in one table does not hold for another.
   * @param {string | null} sheet
   * @param {string} range
   */
  function moveTo(sheet, range) {
    candidate.options = { decimal: candidate.options.decimal };
    needsControls = true;
    unanswered = "";
    change({ sheet, range });
  }

  /**
   * @param {Choices} choices
   * @param {Pick} pick
   * @param {string[]} roles
   * @param {string[]} labels
   */
  function columnFields({ columns }, pick, roles, [label, roleLabel, unitLabel]) {
    /** @type {[string, string][]} */
    const names = columns.map((column) => [column.name, columnName(column)]);
    if (!pick.column) {
      names.unshift(["", "Choose…"]);
    }
    const list = listOf(names, pick.column?.name ?? "", (name) => {
      Object.assign(
        pick,
        pickOf(
          columns.find((column) => column.name === name),
          roles,
        ),
      );
      quantity.replaceChildren(...quantityFields(roleLabel, unitLabel, roles, pick, usePicks));
      usePicks();
    });
    const quantity = html("div", { class: "within" }, ...quantityFields(roleLabel, unitLabel, roles, pick, usePicks));
    return html("div", { class: "fields" }, field(label, label, list), quantity);
  }

  /** The reader would assume what is not said, so it is told only when all is said. */
  function usePicks() {
    const [axis, rate] = picks;
    if (!axis.column || !rate.column || !axis.role || !rate.role) {
      unanswered = "Choose both columns, and say what each holds.";
    } else if (axis.column === rate.column) {
      unanswered = "Choose two different columns.";
    } else {
      unanswered = "";
    }
    if (unanswered) {
      change({});
      return;
    }
    change({
      x_column: axis.column?.name,
      rate_column: rate.column?.name,
      column: picks.map(newHeader),
      rate_unit: stated.rate_unit ? rate.unit : null,
    });
  }

  /** @param {Column[]} columns */
  function groupFields(columns) {
    const grouped = columns.filter((column) => column.groups.length > 0);
    return grouped.map((column) => {
      /** @type {[string, string][]} */
      const names = [["", "Any"]];
      for (const group of new Set([...column.groups, column.group || column.groups[0]])) {
        names.push([group, group]);
      }
      const list = listOf(names, column.group ?? "", (group) => {
        column.group = group;
        change({ where: grouped.filter((each) => each.group).map((each) => `${each.name}=${each.group}`) });
      });
      return field("where", `Rows where ${column.header || column.place} is`, list);
    });
  }

  /**
   * A file whose own feed is at fault can be read with another.
   * @param {string} name
   */
  function offerFeed(name) {
    if (name in FEED_LABELS && !feed.querySelector(`[name="${name}"]`)) {
      const box = html("input", { value: candidate.options[name] });
      box.addEventListener("change", () => change({ [name]: box.value.trim() }));
      feed.append(field(name, FEED_LABELS[name], box));
    }
  }

  async function accept() {
    if (!isSettled) {
      throw new Refusal("The table is not read yet.");
    }
    dialog.close();
    if (candidate.isNew) {
      startOn(candidate, candidate.options);
    } else {
      continueOn(candidate, candidate.options);
    }
  }
}

/** @param {import("./reading.js").Table} table */
function settledOutcome({ extent, notes }) {
  return html("div", {}, html("p", { class: "settled" }, ...withSubscripts(extent)), noteList(notes));
}

/**
 * What is still to be chosen, or else why the reader refused.
 * @param {string} unanswered
 * @param {{text: string} | undefined} refusal
 */
function doubtfulOutcome(unanswered, refusal) {
  const text = unanswered || (refusal?.text ?? "");
  return html("p", { class: "doubt" }, ...withSubscripts(text));
}

/**
 * The file's cells, and below them the rows that are read from them.
 * @param {Choices | null | undefined} choices
 * @param {import("./reading.js").Table | undefined} table
 */
function cellParts(choices, table) {
  const parts = [];
  if (choices) {
    parts.push(html("h3", {}, "In the file"), sheetOf(choices.cells));
  }
  if (table) {
    parts.push(html("h3", {}, "As it is read"), rowsOf(table));
  }
  return parts;
}

/**
 * The column that is read for one of these roles, or else the only one whose header says so.
 * @param {Column[]} columns
 * @param {string[]} roles
 */
function firstPick(columns, roles) {
  const suitable = columns.filter((column) => roles.includes(column.role ?? ""));
  const only = suitable.length === 1 ? suitable[0] : undefined;
  return pickOf(suitable.find((column) => column.is_read) ?? only, roles);
}

/**
 * @param {Column | undefined} column
 * @param {string[]} roles
 * @returns {Pick}
 */
function pickOf(column, roles) {
  const role = roles.find((each) => each === column?.role) ?? "";
  return { column, role, unit: column?.unit ?? "" };
}

/** @param {Pick} pick */
function newHeader({ column, role, unit }) {
  const header = `${column?.name}=${ROLES[role].header}${column?.scale}`;
  return unit ? `${header} (${unit})` : header;
}

/** @param {Place} place */
function placeName({ sheet, range, headers }) {
  const where = sheet ? `${sheet}, ${range}` : range;
  return headers ? `${where}: ${headers}` : where;
}

/** @param {Column} column */
function columnName({ place, header }) {
  return header ? `${place.replace("column ", "")}: ${header}` : place;
}
