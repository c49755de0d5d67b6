/** A picture on which points are placed and moved, by mouse, touch or keyboard. Places are in its own pixels. */

import { html, svg } from "../lib/dom.js";

/** @typedef {[number, number]} Place */

export const MARK_NAMES = ["x1", "x2", "y1", "y2"];
const LEAST_DRAG = 4; // screen pixels
const LONG_STEP = 10;
const ARROWS = /** @type {Record<string, Place>} */ ({
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
});

/**
 * The first four places are the marks on the axes, and the rest are on the curve.
 * @param {object} handlers
 * @param {(place: Place) => void} handlers.onPlace
 * @param {(index: number, place: Place, isFirstStep: boolean) => void} handlers.onMove
 * @param {(index: number) => void} handlers.onRemove
 */
export function traceBoard({ onPlace, onMove, onRemove }) {
  const image = html("img", { alt: "", draggable: "false" });
  const lines = svg("svg", { preserveAspectRatio: "none", "aria-hidden": "true" });
  const crosshair = html("div", { class: "crosshair" });
  const handles = html("div");
  const label = "The picture. The arrow keys move the crosshair, and Enter places a point.";
  const surface = html(
    "div",
    { class: "surface", tabindex: 0, role: "application", "aria-label": label },
    image,
    lines,
    crosshair,
    handles,
  );
  const element = html("div", { class: "board" }, surface);
  /** @type {Place[]} */
  let places = [];
  /** @type {Place} */
  let aim = [0, 0];
  /** @type {{index: number, from: Place, start: Place, hasMoved: boolean} | null} */
  let pressed = null;

  surface.addEventListener("pointerdown", (event) => {
    const index = indexOf(event);
    pressed =
      event.button === 0
        ? { index, from: [event.clientX, event.clientY], start: places[index], hasMoved: false }
        : null;
    if (pressed && index >= 0) {
      /** @type {Element} */ (event.target).setPointerCapture(event.pointerId);
    }
  });
  surface.addEventListener("pointermove", (event) => {
    if (!pressed || pressed.index < 0) {
      return;
    }
    /** @type {Place} */
    const shift = [event.clientX - pressed.from[0], event.clientY - pressed.from[1]];
    if (pressed.hasMoved || Math.hypot(...shift) >= LEAST_DRAG) {
      onMove(pressed.index, shifted(pressed.start, shift), !pressed.hasMoved);
      pressed.hasMoved = true;
    }
  });
  surface.addEventListener("pointerup", (event) => {
    // The origin is often a mark of both axes and the start of the curve, so a click goes through a mark.
    if (pressed && !pressed.hasMoved && pressed.index < MARK_NAMES.length) {
      const box = image.getBoundingClientRect();
      aimAt(shifted([0, 0], [event.clientX - box.left, event.clientY - box.top]));
      onPlace(aim);
    }
    pressed = null;
  });
  surface.addEventListener("pointercancel", () => {
    pressed = null;
  });
  surface.addEventListener("keydown", useKey);

  /** @param {KeyboardEvent} event */
  function useKey(event) {
    const index = indexOf(event);
    const arrow = ARROWS[event.key];
    const length = event.shiftKey ? LONG_STEP : 1;
    if (arrow && index >= 0) {
      onMove(index, shifted(places[index], [arrow[0] * length, arrow[1] * length]), !event.repeat);
    } else if (arrow) {
      aimAt(shifted(aim, [arrow[0] * length, arrow[1] * length]));
      crosshair.scrollIntoView({ block: "nearest", inline: "nearest" });
    } else if (index < 0 && ["Enter", " "].includes(event.key)) {
      onPlace(aim);
    } else if (index >= MARK_NAMES.length && ["Delete", "Backspace"].includes(event.key)) {
      surface.focus();
      onRemove(index);
    } else {
      return;
    }
    event.preventDefault();
  }

  /** @param {Event} event */
  function indexOf(event) {
    return [...handles.children].indexOf(/** @type {Element} */ (event.target));
  }

  /** How many of the picture's pixels one pixel of the screen covers. */
  function scale() {
    return image.naturalWidth / image.getBoundingClientRect().width;
  }

  /**
   * @param {Place} place
   * @param {Place} shift In pixels of the screen.
   * @returns {Place}
   */
  function shifted([x, y], [right, down]) {
    return [
      Math.min(Math.max(x + right * scale(), 0), image.naturalWidth),
      Math.min(Math.max(y + down * scale(), 0), image.naturalHeight),
    ];
  }

  /** @param {Place} place */
  function aimAt(place) {
    aim = place;
    put(crosshair, place);
  }

  /**
   * @param {HTMLElement} marker
   * @param {Place} place
   */
  function put(marker, [x, y]) {
    marker.style.left = `${(100 * x) / image.naturalWidth}%`;
    marker.style.top = `${(100 * y) / image.naturalHeight}%`;
  }

  /** @param {Place[]} given */
  function draw(given) {
    places = given;
    while (handles.children.length > places.length) {
      handles.lastChild?.remove();
    }
    while (handles.children.length < places.length) {
      handles.append(newHandle(handles.children.length));
    }
    places.forEach((place, index) => put(/** @type {HTMLElement} */ (handles.children[index]), place));
    const curve = places.slice(MARK_NAMES.length);
    const paths = [places.slice(0, 2), places.slice(2, 4), curve];
    lines.replaceChildren(
      ...paths.map((path) => svg("polyline", { points: path.join(" "), class: path === curve ? "curve" : "axis" })),
    );
  }

  /**
   * Rejects if the browser cannot show it.
   * @param {Blob} picture
   */
  async function load(picture) {
    const trial = new Image();
    trial.src = URL.createObjectURL(picture);
    await trial.decode();
    URL.revokeObjectURL(image.src);
    image.src = trial.src;
    await image.decode();
    lines.setAttribute("viewBox", `0 0 ${image.naturalWidth} ${image.naturalHeight}`);
    surface.style.setProperty("--shape", String(image.naturalWidth / image.naturalHeight));
    aimAt([image.naturalWidth / 2, image.naturalHeight / 2]);
  }

  return { element, load, draw, scale, focus: () => surface.focus() };
}

/** @param {number} index */
function newHandle(index) {
  const name = MARK_NAMES[index];
  const label = name ? `Mark ${name}` : `Point ${index - MARK_NAMES.length + 1}`;
  const kind = name ? `mark ${name[0]}` : "point";
  return html("button", {
    type: "button",
    class: `handle ${kind}`,
    "aria-label": label,
    title: label,
    "data-name": name,
  });
}
