/** The boundaries as sliders, for a mouse, a finger or the keys. Each stays the same element, and so keeps the focus. */

import { html, svg } from "../lib/dom.js";
import { tidy } from "./plot-axes.js";

/** @typedef {import("./plot-axes.js").Frame} Frame */
/** @typedef {import("./plot-types.js").Picture} Picture */
/** @typedef {import("./plot-types.js").Stage} Stage */
/** @typedef {{frame: Frame, picture: Picture, stages: Stage[]}} Scene */

// In pixels.
const REACH = 22; // to each side of a boundary
const SLOP = 3; // a press that moves less is a click, and changes nothing
const FINEST = 3;
const ROW_PULL = 5;

const LARGE_STEP = 10;
/** @type {Record<string, number>} */
const KEY_STEPS = {
  ...{ ArrowRight: 1, ArrowUp: 1, PageUp: LARGE_STEP, End: Infinity },
  ...{ ArrowLeft: -1, ArrowDown: -1, PageDown: -LARGE_STEP, Home: -Infinity },
};

/**
 * @param {() => Scene} scene As it is now.
 * @param {(index: number, x: number, isFinal: boolean) => void} onMove
 * @param {() => void} onRelease
 */
export function boundarySliders(scene, onMove, onRelease) {
  const element = html("div", { class: "sliders" });
  /** @type {Map<number, HTMLElement>} */
  const sliders = new Map();
  /** @type {{index: number, pointer: number, from: number, xFrom: number, limits: number[], x?: number} | null} */
  let drag = null;

  /** @type {(index: number, event: PointerEvent) => void} */
  function press(index, event) {
    if (drag || event.button !== 0) {
      return;
    }
    const { picture, stages } = scene();
    const limits = limitsOf(stages, index, picture.step);
    drag = { index, pointer: event.pointerId, from: event.clientX, xFrom: stages[index].xOut, limits };
    sliders.get(index)?.setPointerCapture(event.pointerId);
    sliders.get(index)?.classList.add("held");
  }

  /** @param {PointerEvent} event */
  function move(event) {
    if (drag?.pointer !== event.pointerId || (drag.x === undefined && Math.abs(event.clientX - drag.from) < SLOP)) {
      return;
    }
    const { frame, picture } = scene();
    const x = within(drag.limits, snapped(frame, picture, frame.across(drag.xFrom) + event.clientX - drag.from));
    if (x !== drag.x) {
      drag.x = x;
      onMove(drag.index, x, false);
    }
  }

  /** @param {PointerEvent} event */
  function release(event) {
    if (drag?.pointer !== event.pointerId) {
      return;
    }
    const { index, x } = drag;
    drag = null;
    sliders.get(index)?.classList.remove("held");
    if (x !== undefined) {
      onMove(index, x, true);
    }
    onRelease();
  }

  /** @type {(index: number, event: KeyboardEvent) => void} */
  function key(index, event) {
    if (!Object.hasOwn(KEY_STEPS, event.key) || event.altKey || event.ctrlKey || event.metaKey || drag) {
      return;
    }
    event.preventDefault();
    const { picture, stages } = scene();
    const count = KEY_STEPS[event.key] * (event.shiftKey && event.key.startsWith("Arrow") ? LARGE_STEP : 1);
    const steps = tidy(stages[index].xOut / picture.step);
    const from = count > 0 ? Math.floor(steps) : Math.ceil(steps);
    const x = within(limitsOf(stages, index, picture.step), tidy((from + count) * picture.step));
    if (x !== stages[index].xOut) {
      onMove(index, x, true);
    }
  }

  /** @param {number} index */
  function sliderFor(index) {
    const existing = sliders.get(index);
    if (existing) {
      return existing;
    }
    const listeners = {
      onpointerdown: (/** @type {PointerEvent} */ event) => press(index, event),
      onkeydown: (/** @type {KeyboardEvent} */ event) => key(index, event),
      ...{ onpointermove: move, onpointerup: release, onlostpointercapture: release },
    };
    const slider = html("div", { role: "slider", tabindex: 0, ...listeners }, knob());
    const next = Math.min(...[...sliders.keys()].filter((other) => other > index));
    element.insertBefore(slider, sliders.get(next) ?? null);
    sliders.set(index, slider);
    return slider;
  }

  /** @param {Scene} now */
  function update({ frame, picture, stages }) {
    for (const [index, slider] of sliders) {
      if (!stages[index]?.targets) {
        drag = drag?.index === index ? null : drag;
        sliders.delete(index);
        slider.remove();
      }
    }
    stages.forEach((stage, index) => {
      if (stage.targets) {
        describe(sliderFor(index), stage, limitsOf(stages, index, picture.step));
        position(sliderFor(index), frame, stages, index);
      }
    });
  }

  return { element, update, dragged: () => drag?.index };
}

function knob() {
  const arrows = svg("path", { d: "M10.5,8.5v7L6,12zM13.5,8.5v7L18,12z" });
  const disc = svg("svg", { viewBox: "0 0 24 24", "aria-hidden": "true" }, svg("circle", { cx: 12, cy: 12, r: 11 }), arrows);
  return html("span", { class: "knob" }, disc);
}

/**
 * A step clear of its inlet and of the next target, and on the curve. Stages of a given size move along.
 * @param {Stage[]} stages
 * @param {number} index
 * @param {number} step
 */
function limitsOf(stages, index, step) {
  const { xIn, xOut, targets } = stages[index];
  const [lowest, highest] = targets ?? [xOut, xOut];
  const nextTarget = stages.find((stage, later) => later > index && !stage.bySize)?.xOut ?? Infinity;
  const low = Math.max(lowest, tidy((Math.floor(tidy(xIn / step)) + 1) * step));
  const high = Math.min(highest, tidy((Math.ceil(tidy(nextTarget / step)) - 1) * step));
  return [Math.min(low, xOut), Math.max(high, xOut)];
}

/**
 * @param {number[]} limits
 * @param {number} x
 */
function within([low, high], x) {
  return Math.min(Math.max(x, low), high);
}

/**
 * The conversion of a row that is close by, or else a round one.
 * @param {Frame} frame
 * @param {Picture} picture
 * @param {number} pixel
 */
function snapped(frame, picture, pixel) {
  const near = picture.rows.filter(([x]) => Math.abs(frame.across(x) - pixel) <= ROW_PULL);
  const areSparse = picture.rows.length * 4 * ROW_PULL < frame.right - frame.left;
  if (near.length === 1 && areSparse) {
    return tidy(near[0][0]);
  }
  const least = frame.conversionAt(frame.left + FINEST);
  const step = picture.step / 2 >= least ? picture.step / 2 : picture.step;
  return tidy(Math.round(frame.conversionAt(pixel) / step) * step);
}

/**
 * @param {HTMLElement} slider
 * @param {Stage} stage
 * @param {number[]} limits
 */
function describe(slider, stage, [low, high]) {
  const sizes = stage.isStale || stage.labels.length !== 1 ? "" : `, ${stage.labels[0].size}`;
  const values = {
    "aria-label": `Conversion after ${stage.name}`,
    "aria-valuemin": low,
    "aria-valuemax": high,
    "aria-valuenow": stage.xOut,
    "aria-valuetext": stage.xText ? `X = ${stage.xText}${sizes}` : "Being worked out",
  };
  for (const [name, value] of Object.entries(values)) {
    if (slider.getAttribute(name) !== String(value)) {
      slider.setAttribute(name, String(value));
    }
  }
}

/**
 * A strip along the boundary, as wide as a finger. Close neighbours share the space between them.
 * @param {HTMLElement} slider
 * @param {Frame} frame
 * @param {Stage[]} stages
 * @param {number} index
 */
function position(slider, frame, stages, index) {
  const middle = frame.across(stages[index].xOut);
  const [before, after] = [stages[index - 1], stages[index + 1]].map((neighbour) =>
    neighbour?.targets ? Math.min(Math.abs(frame.across(neighbour.xOut) - middle) / 2, REACH) : REACH,
  );
  slider.style.left = `${middle - before}px`;
  slider.style.width = `${before + after}px`;
  slider.style.top = `${frame.top}px`;
  slider.style.height = `${frame.bottom + REACH - frame.top}px`;
  slider.style.setProperty("--boundary", `${before}px`);
}
