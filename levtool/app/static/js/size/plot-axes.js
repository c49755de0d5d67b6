/** The plot's scales and axes, in pixels of the page, so that its text is one size at any width. */

import { svg } from "../lib/dom.js";

/** @typedef {import("./plot-types.js").Picture} Picture */
/** @typedef {import("./plot-types.js").Point} Point */

/**
 * @typedef {object} Frame
 * @property {number} width
 * @property {number} height
 * @property {number} left
 * @property {number} right
 * @property {number} top
 * @property {number} bottom
 * @property {number} xMost
 * @property {number} yMost
 * @property {(x: number) => number} across
 * @property {(y: number) => number} up
 * @property {(pixel: number) => number} conversionAt
 */

const TICK_BASELINE = 28; // under the axis, clear of the handles
const HEADROOM = 1.12;
const FAR_OFF = -1e5; // browsers misdraw lines that go much further
const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹";

const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));
ruler.font = `600 13px ${getComputedStyle(document.body).fontFamily}`;

/**
 * The width of the plot's text, were it bold.
 * @param {string} text
 */
export function textWidth(text) {
  return ruler.measureText(text).width;
}

/**
 * The smallest of 1, 2 and 5 times a power of ten that is at least `least`.
 * @param {number} least
 */
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((times) => times * power >= least * (1 - 1e-9)) ?? 10);
}

/**
 * A multiple of a step, without the noise of binary fractions.
 * @param {number} value
 */
export function tidy(value) {
  return Number(value.toPrecision(12));
}

/**
 * How far each axis goes. One that can be dragged on shows the whole usable range.
 * @param {Picture} picture
 * @param {boolean} isDraggable
 */
export function rangesOf(picture, isDraggable) {
  const overlaid = (picture.overlays ?? []).flatMap((overlay) => overlay.points);
  const ceiling = 3 * picture.highest; // a wild answer must not flatten the curve
  const xMost = Math.max(isDraggable ? picture.xLast : picture.xRight, ...overlaid.map(([x]) => x), 1e-6);
  const highest = Math.max(picture.highest, ...overlaid.map(([, y]) => Math.min(y, ceiling)));
  return { xMost: Math.min(1.03 * xMost, 1), yMost: HEADROOM * highest || 1 };
}

/**
 * @param {number} width
 * @param {{xMost: number, yMost: number}} ranges
 * @returns {Frame}
 */
export function frameOf(width, { xMost, yMost }) {
  const height = Math.round(Math.min(Math.max(0.56 * width, 300), 430));
  const [top, bottom, right] = [30, height - 52, width - 16];
  const left = Math.ceil(Math.max(22, ...heightTicks(yMost, bottom - top).map((y) => textWidth(tickText(y))))) + 10;
  return {
    ...{ width, height, left, right, top, bottom, xMost, yMost },
    across: (x) => left + (x / xMost) * (right - left),
    up: (y) => Math.max(bottom - (y / yMost) * (bottom - top), FAR_OFF),
    conversionAt: (pixel) => ((pixel - left) / (right - left)) * xMost,
  };
}

/**
 * @param {number} most
 * @param {number} count At most.
 */
function ticks(most, count) {
  const step = roundStep(most / count);
  return Array.from({ length: Math.floor(most / step + 1e-9) + 1 }, (_, index) => tidy(index * step));
}

/**
 * @param {number} yMost
 * @param {number} pixels
 */
function heightTicks(yMost, pixels) {
  return ticks(yMost, pixels / 36);
}

/** @param {number} value */
function tickText(value) {
  if (value === 0 || (value >= 1e-4 && value < 1e6)) {
    return String(value);
  }
  const [digits, power] = value.toExponential().split("e");
  const raised = power.replace("+", "").replace("-", "⁻").replace(/\d/g, (digit) => RAISED[Number(digit)]);
  return `${digits}×10${raised}`;
}

/**
 * The grid, the heights and the titles.
 * @param {Frame} frame
 * @param {string} title
 */
export function axes(frame, title) {
  const { left, right, top, bottom } = frame;
  const heights = heightTicks(frame.yMost, bottom - top).flatMap((y) => [
    svg("path", { class: "grid", d: `M${left},${Math.round(frame.up(y)) + 0.5}H${right}` }),
    svg("text", { class: "tick end", x: left - 7, y: frame.up(y) + 4 }, tickText(y)),
  ]);
  const titleParts = title.split(/_(A0?)/).map((part, index) => svg("tspan", { class: index % 2 === 1 && "sub" }, part));
  return [
    ...heights,
    svg("path", { class: "axis", d: `M${left - 0.5},${top}V${bottom + 0.5}H${right}` }),
    svg("text", { class: "title", x: 0, y: 15 }, ...titleParts),
    svg("text", { class: "title middle", x: (left + right) / 2, y: frame.height - 4 }, "Conversion, X"),
  ];
}

/**
 * The numbers under the axis: each stage's outlet, and round ones wherever there is room between them.
 * @param {Frame} frame
 * @param {import("./plot-types.js").Stage[]} stages Those that matter most come first.
 */
export function conversionMarks(frame, stages) {
  const round = ticks(frame.xMost, (frame.right - frame.left) / 44);
  const wanted = [
    ...stages.filter((stage) => stage.xText).map((stage) => ({ x: stage.xOut, text: stage.xText, kind: "outlet" })),
    ...round.map((x) => ({ x, text: tickText(x), kind: "tick" })),
  ];
  const dashes = round.map((x) => `M${frame.across(x)},${frame.bottom}v5`);
  /** @type {SVGElement[]} */
  const marks = [svg("path", { class: "axis", d: dashes.join("") })];
  /** @type {{middle: number, half: number}[]} */
  const taken = [];
  for (const { x, text, kind } of wanted) {
    const half = textWidth(text) / 2;
    const middle = Math.min(frame.across(x), frame.width - half);
    if (taken.every((other) => Math.abs(other.middle - middle) > other.half + half + 7)) {
      taken.push({ middle, half });
      marks.push(svg("text", { class: `${kind} middle`, x: middle, y: frame.bottom + TICK_BASELINE }, text));
    }
  }
  return marks;
}

/**
 * @param {Frame} frame
 * @param {Point[]} points
 */
export function pathOf(frame, points) {
  const places = points.map(([x, y]) => `${Math.round(10 * frame.across(x)) / 10},${Math.round(10 * frame.up(y)) / 10}`);
  return places.length ? `M${places.join("L")}` : "";
}
