/** The marks on the plot. Each that needs explaining has a `data-key`, from which the legend is made. */

import { html, svg } from "../lib/dom.js";
import { pathOf } from "./plot-axes.js";
import { between, topOf, X_TOLERANCE } from "./plot-shapes.js";

/** @typedef {import("./plot-axes.js").Frame} Frame */
/** @typedef {import("./plot-types.js").Picture} Picture */
/** @typedef {import("./plot-types.js").Point} Point */
/** @typedef {import("./plot-types.js").Reactor} Reactor */

const FEW_ROWS = 30;
const THIN = 5; // pixels; the edges of a narrower area would fill it
/** @type {Record<string, (x: number, y: number) => string>} */
const MARKERS = {
  rows: (x, y) => `M${x - 3.5},${y}a3.5,3.5 0 1 0 7,0a3.5,3.5 0 1 0 -7,0`,
  "many-rows": (x, y) => `M${x - 1.5},${y}a1.5,1.5 0 1 0 3,0a1.5,1.5 0 1 0 -3,0`,
  "rule-points": (x, y) => `M${x - 4},${y - 4}l8,8m0,-8l-8,8`,
  states: (x, y) => `M${x},${y - 5}l5,5l-5,5l-5,-5z`,
};

/**
 * The hatching of the areas, named after the plot `id`, since a page may hold several plots.
 * @param {string} id
 */
export function hatchings(id) {
  return Object.entries({ rectangle: 45, recycle: -45 }).map(([style, angle]) =>
    svg(
      "pattern",
      { id: `${id}-${style}`, width: 7, height: 7, patternUnits: "userSpaceOnUse", patternTransform: `rotate(${angle})` },
      svg("rect", { class: `ground-${style}`, width: 7, height: 7 }),
      svg("path", { class: `hatch-${style}`, d: "M3.5,0V7" }),
    ),
  );
}

/**
 * @param {Frame} frame
 * @param {string} kind
 * @param {string} key
 * @param {Point[]} points
 */
function line(frame, kind, key, points) {
  const isSeen = points.some(([x, y]) => x <= frame.xMost && y <= frame.yMost);
  return svg("path", { class: kind, "data-key": isSeen && key, d: pathOf(frame, points) });
}

/**
 * @param {Frame} frame
 * @param {string} kind
 * @param {string} key
 * @param {Point[]} points
 */
function markers(frame, kind, key, points) {
  const seen = points.filter(([x, y]) => x <= frame.xMost && y <= frame.yMost);
  const shapes = seen.map(([x, y]) => MARKERS[kind](frame.across(x), frame.up(y)));
  return svg("path", { class: kind, "data-key": seen.length > 0 && key, d: shapes.join("") });
}

/** @param {Point[]} top */
function downToTheAxis(top) {
  return [[top[0][0], 0], ...top, [top[top.length - 1][0], 0]];
}

/**
 * @param {Frame} frame
 * @param {Reactor} reactor
 * @param {string} id Of the plot.
 */
export function areas(frame, reactor, id) {
  const isThin = frame.across(reactor.xOut) - frame.across(reactor.xIn) < THIN;
  return reactor.outlines.flatMap((outline) => {
    const region = svg("path", {
      class: `region ${outline.style}${reactor.inBranch ? " overlaid" : ""}${isThin ? " thin" : ""}`,
      "data-key": outline.label,
      fill: outline.style !== "area" && `url(#${id}-${outline.style})`,
      d: `${pathOf(frame, downToTheAxis(topOf(outline)))}Z`,
    });
    const edges = outline.panels.slice(1).map(([[x, y]]) => pathOf(frame, [[x, 0], [x, y]]));
    return edges.length ? [region, svg("path", { class: "panel-edges", d: edges.join("") })] : [region];
  });
}

/**
 * What stays put during a drag: the band, and the feed's curve, dashed where it goes beyond the rows.
 * @param {Frame} frame
 * @param {Picture} picture
 */
export function feedCurve(frame, picture) {
  const { points, measured } = picture.curves[0];
  const drawn = picture.bands.map((band) => line(frame, "band", "95% band", band));
  if (picture.feedLabel) {
    return [...drawn, line(frame, "curve feed", picture.feedLabel, points)];
  }
  const [start, end] = [points[0][0], points[points.length - 1][0]];
  const [first, last] = picture.rows.length ? [Math.max(measured[0], start), Math.min(measured[1], end)] : [start, end];
  drawn.push(line(frame, "curve", "Curve used", between(points, first, last)));
  for (const [from, to] of [[start, first], [last, end]]) {
    if (to - from > 10 * X_TOLERANCE) {
      drawn.push(line(frame, "curve extended", "Extrapolated", between(points, from, to)));
    }
  }
  return drawn;
}

/**
 * @param {Frame} frame
 * @param {Picture} picture
 */
export function rows(frame, picture) {
  return markers(frame, picture.rows.length < FEW_ROWS ? "rows" : "many-rows", "Table rows", picture.rows);
}

/**
 * A reactor's own curve if it has one, the tops of a hand rule's panels, and the other steady states.
 * @param {Frame} frame
 * @param {Picture} picture
 * @param {Reactor} reactor
 */
export function reactorLines(frame, picture, reactor) {
  const drawn = [];
  if (picture.feedLabel) {
    const { points } = picture.curves[reactor.curve];
    const end = points[points.length - 1][0];
    drawn.push(line(frame, "curve", "Curve used", between(points, Math.max(reactor.xIn, points[0][0]), reactor.xOut)));
    if (reactor.curve > 0 && end > reactor.xOut) {
      drawn.push(line(frame, "curve onward", "If it went on", between(points, reactor.xOut, end)));
    }
  }
  for (const outline of reactor.outlines.filter((each) => each.panels.length)) {
    drawn.push(line(frame, "panel-tops", picture.panelName ?? "", topOf(outline)));
  }
  if (reactor.operatingLine) {
    drawn.push(line(frame, "operating", "Operating line", reactor.operatingLine));
  }
  return drawn;
}

/**
 * @param {Frame} frame
 * @param {Reactor[]} reactors
 */
export function reactorMarkers(frame, reactors) {
  const rulePoints = reactors.flatMap((reactor) => reactor.outlines.flatMap((outline) => outline.panels.flat()));
  return [
    markers(frame, "rule-points", "Points of the rule", rulePoints),
    markers(frame, "states", "Steady states", reactors.flatMap((reactor) => reactor.steadyStates ?? [])),
  ];
}

/**
 * @param {Frame} frame
 * @param {Picture} picture
 */
export function overlays(frame, picture) {
  const drawable = (picture.overlays ?? []).filter((overlay) => overlay.points.length);
  return drawable.map(({ label, points, right }) => line(frame, right ? "own right" : "own", label, downToTheAxis(points)));
}

/**
 * One entry for each kind of mark that is in the drawing.
 * @param {SVGElement} drawing
 */
export function legendItems(drawing) {
  const marks = new Map([...drawing.querySelectorAll("[data-key]")].map((mark) => [mark.getAttribute("data-key"), mark]));
  return [...marks].map(([key, mark]) => {
    const kind = mark.classList[0];
    const plainShape = kind === "region" || kind === "band" ? "M1,1H21V13H1Z" : "M0,7H22";
    const shape = MARKERS[kind]?.(11, 7) ?? plainShape;
    const sample = svg("path", { class: mark.getAttribute("class")?.replace(" thin", ""), fill: mark.getAttribute("fill"), d: shape });
    return html("li", {}, svg("svg", { width: 22, height: 14, "aria-hidden": "true" }, sample), key);
  });
}
