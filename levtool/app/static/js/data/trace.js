/** Making a table from a picture of its curve. Only the places of the clicks go to the server. */

import { html } from "../lib/dom.js";
import { keep, kept } from "../lib/kept.js";
import { ask, Refusal } from "../lib/server.js";
import { base64Of, field } from "../lib/widgets.js";
import { problem } from "../problem.js";
import { openDialog } from "./dialog.js";
import { AXIS_ROLES, quantityFields, RATE_ROLES } from "./quantities.js";
import { continueOn, startOn } from "./reading.js";
import { MARK_NAMES, traceBoard } from "./trace-board.js";

/**
 * @typedef {import("./trace-board.js").Place} Place
 * @typedef {import("./quantities.js").Quantity & {values: string[], is_log: boolean}} Axis
 *
 * @typedef {object} Trace
 * @property {string} name Of the picture.
 * @property {Place[]} places
 * @property {number} pixel The coarsest that the picture was shown while points were placed, in its own pixels.
 * @property {Axis[]} axes
 * @property {string} [made] The content of the table that it last gave.
 */

const PROMPTS = [
  "Click a known value on the horizontal axis, such as its first tick.",
  "Click a second value on the horizontal axis, far from the first.",
  "Click a known value on the vertical axis.",
  "Click a second value on the vertical axis, far from the first.",
  "Click along the curve, from end to end. Ten to twenty points do.",
];

/**
 * @param {string} name
 * @returns {Trace}
 */
function newTrace(name) {
  const axes = ["x", ""].map((role) => ({ role, unit: "", values: ["", ""], is_log: false }));
  return { name, places: [], pixel: 1, axes };
}

/** @param {File} [picture] Without one, the last picture comes back with its points. */
export async function openTracing(picture) {
  let trace = newTrace("");
  /** @type {Place[][]} */
  let history = [];
  const board = traceBoard({ onPlace: place, onMove: move, onRemove: remove });
  const prompt = html("p", { class: "prompt", "aria-live": "polite" });
  const chooser = html("input", { type: "file", accept: "image/*", hidden: true, "aria-label": "a picture" });
  const choose = (/** @type {string} */ words) =>
    html("button", { type: "button", onclick: () => chooser.click() }, words);
  const undoButton = html("button", { type: "button", onclick: undo }, "Undo");
  const zoom = html("button", { type: "button", "aria-pressed": "false", onclick: toggleZoom }, "Zoom");
  const axes = html("div", { class: "axes" });
  const empty = html(
    "div",
    { class: "drop" },
    html("p", {}, "Drop or paste a picture of the curve"),
    choose("Choose a picture"),
    html("p", { class: "muted" }, "A screenshot, a scan or a photo taken straight on. It never leaves this browser."),
  );
  const help =
    "Drag a point to move it. By keyboard: the arrows move (faster with Shift), Enter places, Delete removes.";
  const tools = html("div", { class: "row" }, undoButton, zoom, choose("Another picture"));
  const work = html(
    "div",
    { class: "work", hidden: true },
    html("div", {}, prompt, board.element, tools, html("p", { class: "muted" }, help)),
    axes,
  );
  const dialog = openDialog(
    { kind: "tracing", title: "Trace a picture", action: "Make the table", onAction: accept },
    empty,
    work,
    chooser,
  );
  dialog.button.disabled = true;
  dialog.remember({});

  chooser.addEventListener("change", async () => {
    await start(chooser.files?.[0]);
    chooser.value = "";
  });
  dialog.element.addEventListener("drop", (event) => start(event.dataTransfer?.files[0]));
  dialog.element.addEventListener("paste", (event) => {
    if (!(event.target instanceof HTMLInputElement)) {
      start(event.clipboardData?.files[0]);
    }
  });
  dialog.element.addEventListener("keydown", (event) => {
    if (event.key === "z" && (event.ctrlKey || event.metaKey) && !(event.target instanceof HTMLInputElement)) {
      undo();
    }
  });
  await (picture ? start(picture) : resume());

  /** @param {File | undefined} file */
  async function start(file) {
    if (!file) {
      return;
    }
    try {
      await board.load(file);
    } catch {
      dialog.say(`${file.name} is not a picture that this browser can show. Save it as PNG or JPEG.`);
      return;
    }
    begin(newTrace(file.name));
    keep("data-picture", { type: file.type, content: base64Of(new Uint8Array(await file.arrayBuffer())) });
  }

  async function resume() {
    const [earlier, stored] = [await kept("data-trace"), await kept("data-picture")];
    if (earlier && stored) {
      const bytes = Uint8Array.from(atob(stored.content), (character) => character.charCodeAt(0));
      await board.load(new Blob([bytes], { type: stored.type }));
      begin(earlier);
    }
  }

  /** @param {Trace} given */
  function begin(given) {
    trace = given;
    history = trace.places.map((_, count) => trace.places.slice(0, count));
    empty.hidden = true;
    work.hidden = false;
    axes.replaceChildren(...trace.axes.map((axis, index) => axisFields(axis, index, draw)));
    draw();
    board.focus();
  }

  function draw() {
    board.draw(trace.places);
    const step = Math.min(trace.places.length, MARK_NAMES.length);
    const count = trace.places.length - MARK_NAMES.length;
    const lead = MARK_NAMES[step] ? `Mark ${MARK_NAMES[step]}. ` : `Points: ${count}. `;
    prompt.replaceChildren(html("strong", {}, lead), PROMPTS[step]);
    undoButton.disabled = history.length === 0;
    dialog.button.disabled = count < 2;
    dialog.say("");
    keep("data-trace", trace);
  }

  /** @param {Place} where */
  function place(where) {
    history.push(trace.places);
    trace.places = [...trace.places, where];
    trace.pixel = Math.max(trace.pixel, board.scale());
    draw();
  }

  /**
   * @param {number} index
   * @param {Place} where
   * @param {boolean} isFirstStep
   */
  function move(index, where, isFirstStep) {
    if (isFirstStep) {
      history.push(trace.places);
    }
    trace.places = trace.places.map((each, other) => (other === index ? where : each));
    draw();
  }

  /** @param {number} index */
  function remove(index) {
    history.push(trace.places);
    trace.places = trace.places.filter((_, other) => other !== index);
    draw();
  }

  function undo() {
    trace.places = history.pop() ?? trace.places;
    draw();
  }

  function toggleZoom() {
    zoom.setAttribute("aria-pressed", String(board.element.classList.toggle("zoomed")));
  }

  async function accept() {
    const boxes = [...axes.querySelectorAll("input[inputmode], select[name='It shows']")];
    const unfilled = /** @type {HTMLInputElement[]} */ (boxes).find((box) => !box.value.trim());
    if (unfilled) {
      unfilled.focus();
      throw new Refusal("Type the values at all four marks, and say what the vertical axis shows.");
    }
    const places = trace.places.map((each) => each.map((length) => length / trace.pixel));
    const answer = await ask("traced", {
      name: trace.name,
      horizontal: { ...trace.axes[0], marks: places.slice(0, 2) },
      vertical: { ...trace.axes[1], marks: places.slice(2, 4) },
      points: places.slice(MARK_NAMES.length),
    });
    dialog.close();
    const isCorrection = trace.made !== undefined && problem().files[problem().source] === trace.made;
    trace.made = answer.files[answer.source];
    keep("data-trace", trace);
    if (isCorrection) {
      continueOn(answer);
    } else {
      startOn(answer);
    }
  }
}

/**
 * @param {Axis} axis
 * @param {number} index 0 for the horizontal one.
 * @param {() => void} onChange
 */
function axisFields(axis, index, onChange) {
  const values = axis.values.map((value, end) => {
    const name = MARK_NAMES[2 * index + end];
    const box = html("input", { value, inputmode: "decimal" });
    box.addEventListener("input", () => {
      axis.values[end] = box.value;
      onChange();
    });
    return field(name, `Value at ${name}`, box);
  });
  const isLog = html("input", { type: "checkbox", checked: axis.is_log });
  isLog.addEventListener("change", () => {
    axis.is_log = isLog.checked;
    onChange();
  });
  return html(
    "fieldset",
    {},
    html("legend", {}, ["Horizontal axis", "Vertical axis"][index]),
    html(
      "div",
      { class: "fields" },
      ...values,
      ...quantityFields("It shows", "Its unit", [AXIS_ROLES, RATE_ROLES][index], axis, onChange),
    ),
    html("label", { class: "row" }, isLog, "Logarithmic"),
  );
}
