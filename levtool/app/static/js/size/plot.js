/** The Levenspiel plot. It draws what the server sent, and moves the areas itself only until the next reply. */

import { html, svg } from "../lib/dom.js";
import { axes, conversionMarks, frameOf, rangesOf } from "./plot-axes.js";
import * as drawing from "./plot-drawing.js";
import { labels } from "./plot-labels.js";
import { movedStages } from "./plot-shapes.js";
import { boundarySliders } from "./plot-sliders.js";

/** @typedef {import("./plot-types.js").Picture} Picture */
/** @typedef {import("./plot-sliders.js").Scene} Scene */

const NARROWEST = 200;
let plotCount = 0;

/**
 * `onBoundary` gets the index of a stage as it was typed, and its new target. Without it nothing can be dragged.
 * @param {{onBoundary?: (stageIndex: number, x: number, isFinal: boolean) => void}} options
 */
export function levenspielPlot({ onBoundary } = {}) {
  plotCount += 1;
  const sheet = layeredSheet(`plot-${plotCount}`);
  const legend = html("ul", { class: "legend", "aria-label": "Legend" });
  const sliders = boundarySliders(scene, moveBoundary, requestRedraw);
  const element = html("div", { class: "plot", hidden: true }, sheet.element, sliders.element, legend);

  /** @type {Picture | null} */
  let picture = null;
  /** @type {import("./plot-axes.js").Frame} */
  let frame = frameOf(NARROWEST, { xMost: 1, yMost: 1 });
  /** The outlets that the user has set and the server has not yet answered, by the index of the stage. */
  const ahead = new Map();
  let width = 0;
  let isNew = false;
  let request = 0;

  /** @returns {Scene} */
  function scene() {
    const shown = /** @type {Picture} */ (picture);
    return { frame, picture: shown, stages: movedStages(shown, ahead) };
  }

  /** @type {(index: number, x: number, isFinal: boolean) => void} */
  function moveBoundary(index, x, isFinal) {
    ahead.set(index, x);
    requestRedraw();
    onBoundary?.(index, x, isFinal);
  }

  function requestRedraw() {
    request ||= requestAnimationFrame(redraw);
  }

  function redraw() {
    cancelAnimationFrame(request);
    request = 0;
    if (!picture || !width) {
      return;
    }
    const dragged = sliders.dragged();
    const ranges = dragged === undefined ? rangesOf(picture, Boolean(onBoundary)) : frame;
    const isRescaled = width !== frame.width || ranges.xMost !== frame.xMost || ranges.yMost !== frame.yMost;
    if (isNew || isRescaled) {
      frame = frameOf(width, ranges);
      sheet.drawFixed(frame, picture);
    }
    const now = scene();
    sheet.drawStages(now, dragged);
    if (onBoundary) {
      sliders.update(now);
    }
    // A legend that changed during a drag would move the page under the pointer.
    if (dragged === undefined) {
      legend.replaceChildren(...drawing.legendItems(sheet.element));
    }
    isNew = false;
  }

  /**
   * @param {Picture | null} next Null hides the plot.
   * @param {boolean} isNewest False if the question has changed since this was asked for.
   */
  function show(next, isNewest = true) {
    picture = next;
    isNew = true;
    element.hidden = !next;
    for (const index of ahead.keys()) {
      if (isNewest && index !== sliders.dragged()) {
        ahead.delete(index);
      }
    }
    if (sliders.dragged() === undefined) {
      redraw();
    } else {
      requestRedraw();
    }
  }

  new ResizeObserver(([{ contentRect }]) => {
    if (contentRect.width && Math.max(Math.floor(contentRect.width), NARROWEST) !== width) {
      width = Math.max(Math.floor(contentRect.width), NARROWEST);
      requestRedraw();
    }
  }).observe(element);

  return { element, show };
}

/**
 * The SVG, in layers, so that a drag redraws only those that hold the stages.
 * @param {string} id
 */
function layeredSheet(id) {
  const opening = svg("rect");
  const [back, areas, curve, lines, rows, front] = Array.from({ length: 6 }, () => svg("g"));
  const element = svg(
    "svg",
    { class: "sheet", role: "img" },
    svg("defs", {}, ...drawing.hatchings(id), svg("clipPath", { id: `${id}-opening` }, opening)),
    back,
    svg("g", { "clip-path": `url(#${id}-opening)` }, areas, curve, lines),
    rows,
    front,
  );

  /**
   * @param {import("./plot-axes.js").Frame} frame
   * @param {Picture} picture
   */
  function drawFixed(frame, picture) {
    const { left, right, top, bottom } = frame;
    for (const [name, value] of Object.entries({ x: left - 1, y: top, width: right - left + 2, height: bottom - top })) {
      opening.setAttribute(name, String(value));
    }
    const sizes = picture.stages.flatMap((stage) => stage.labels.map((label) => `${label.name}, ${label.size}.`));
    element.setAttribute("viewBox", `0 0 ${frame.width} ${frame.height}`);
    element.setAttribute("aria-label", ["Levenspiel plot.", ...sizes].join(" "));
    back.replaceChildren(...axes(frame, picture.title));
    curve.replaceChildren(...drawing.feedCurve(frame, picture));
    rows.replaceChildren(drawing.rows(frame, picture));
  }

  /**
   * @param {Scene} scene
   * @param {number | undefined} dragged
   */
  function drawStages({ frame, picture, stages }, dragged) {
    const reactors = stages.flatMap((stage) => stage.reactors);
    const draggedFirst = [...stages.filter((_, index) => index === dragged), ...[...stages].reverse()];
    areas.replaceChildren(...reactors.flatMap((reactor) => drawing.areas(frame, reactor, id)));
    lines.replaceChildren(
      ...reactors.flatMap((reactor) => drawing.reactorLines(frame, picture, reactor)),
      ...drawing.overlays(frame, picture),
    );
    front.replaceChildren(
      ...drawing.reactorMarkers(frame, reactors),
      ...conversionMarks(frame, draggedFirst),
      ...labels(frame, picture, stages),
    );
  }

  return { element, drawFixed, drawStages };
}
