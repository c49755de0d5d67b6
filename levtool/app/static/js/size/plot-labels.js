/** Each stage's name and size: inside its area if they fit, and otherwise in the nearest clear place, with a leader. */

import { svg } from "../lib/dom.js";
import { textWidth } from "./plot-axes.js";
import { heightAt, topOf } from "./plot-shapes.js";

/** @typedef {import("./plot-axes.js").Frame} Frame */
/** @typedef {import("./plot-types.js").Point} Point */
/** @typedef {import("./plot-types.js").Stage} Stage */
/** @typedef {{left: number, top: number, width: number, height: number}} Box */
/** @typedef {{label: import("./plot-types.js").Label, stage: Stage, anchor: Point, box?: Box, isOutside?: boolean}} Placed */

const HEIGHT = 36;
const GAP = 4;
const HANDLE = 12; // its radius
const MOST_OUTSIDE = 10; // the widest areas come first
const SEARCH_STEP = 10;
const FURTHEST = 12 * SEARCH_STEP; // to each side of its area
const MOST_TRIES = 150;

/**
 * A label for which there is no room is left out; the table beside the plot has every size.
 * @param {Frame} frame
 * @param {import("./plot-types.js").Picture} picture
 * @param {Stage[]} stages
 */
export function labels(frame, picture, stages) {
  const profile = profileOf(frame, picture, stages);
  /** @type {Placed[]} */
  const all = [];
  for (const stage of stages) {
    for (const label of stage.labels) {
      const [left, right] = [frame.across(label.xIn), frame.across(label.xOut)];
      const middle = (left + right) / 2;
      const anchor = [middle, Math.min(profile.area[Math.round(middle)] + 10, frame.bottom - 2)];
      all.push({ label, stage, anchor, box: inside(frame, profile, widthOf(label), left, right) });
    }
  }
  const homeless = all.filter(({ box }) => !box);
  homeless.sort((one, other) => other.label.xOut - other.label.xIn - (one.label.xOut - one.label.xIn));
  for (const each of homeless.slice(0, MOST_OUTSIDE)) {
    each.box = outside(frame, profile.skyline, each, all);
    each.isOutside = true;
  }
  return [...all.map(leader), ...all.map(text)].filter((element) => element !== undefined);
}

/** @param {import("./plot-types.js").Label} label */
function widthOf(label) {
  return Math.max(textWidth(label.name), textWidth(label.size)) + 10;
}

/**
 * For each column of pixels: the top of the area, the curve, and the `skyline`, over which it is clear of both.
 * @param {Frame} frame
 * @param {import("./plot-types.js").Picture} picture
 * @param {Stage[]} stages
 */
function profileOf(frame, picture, stages) {
  /** @type {(points: Point[], column: number) => number} */
  const level = (points, column) => frame.up(heightAt(points, frame.conversionAt(column)));
  const curve = new Float64Array(frame.width + 1).map((_, column) => level(picture.curves[0].points, column));
  const area = new Float64Array(frame.width + 1).fill(frame.bottom);
  for (const reactor of stages.flatMap((stage) => stage.reactors)) {
    const top = topOf(reactor.outlines[reactor.outlines.length - 1]);
    const last = Math.min(Math.ceil(frame.across(reactor.xOut)), frame.width);
    for (let column = Math.floor(frame.across(reactor.xIn)); column <= last; column += 1) {
      curve[column] = level(picture.curves[reactor.curve].points, column);
      area[column] = Math.max(Math.min(area[column], level(top, column)), frame.top);
    }
  }
  const skyline = area.map((top, column) => (curve[column] > frame.top ? Math.min(top, curve[column]) : top));
  return { area, curve, skyline };
}

/**
 * As near to the middle of its area as it fits, under the curve or over it.
 * @param {Frame} frame
 * @param {{area: Float64Array, curve: Float64Array}} profile
 * @param {number} width
 * @param {number} from
 * @param {number} to
 * @returns {Box | undefined}
 */
function inside(frame, profile, width, from, to) {
  const spare = (to - from - width) / 2 - 2;
  for (let shift = 0; shift <= spare; shift += SEARCH_STEP) {
    const base = frame.bottom - (spare - shift < HANDLE ? HANDLE : 0);
    for (const left of [(from + to - width) / 2 + shift, (from + to - width) / 2 - shift]) {
      const [area, curve] = [profile.area, profile.curve].map((each) => each.subarray(left, Math.ceil(left + width)));
      const underTheCurve = [Math.max(...area, ...curve), base];
      const overTheCurve = [Math.max(...area), Math.min(...curve, base)];
      const space = [underTheCurve, overTheCurve].find(([upper, lower]) => lower - upper >= HEIGHT + 2 * GAP);
      if (space) {
        return { left, top: (space[0] + space[1] - HEIGHT) / 2, width, height: HEIGHT };
      }
    }
  }
  return undefined;
}

/**
 * The nearest place that is over the areas, and clear of the other labels and their leaders.
 * @param {Frame} frame
 * @param {Float64Array} skyline
 * @param {Placed} placed
 * @param {Placed[]} all
 */
function outside(frame, skyline, { label, anchor }, all) {
  const width = widthOf(label);
  const others = all.flatMap(({ box }) => box ?? []);
  const leaders = all.flatMap((each) => (each.box && each.isOutside ? leaderPoints(each.box, each.anchor) : []));
  const candidates = [];
  const centred = anchor[0] - width / 2;
  for (let left = centred - FURTHEST; left <= centred + FURTHEST; left += SEARCH_STEP) {
    if (left < frame.left + GAP || left + width > frame.width) {
      continue;
    }
    const roof = skyline.subarray(left, Math.ceil(left + width)).reduce((one, other) => Math.min(one, other));
    for (let top = roof - HEIGHT - HANDLE; top >= frame.top - 8; top -= SEARCH_STEP) {
      const distance = Math.hypot(1.5 * (left - centred), top + HEIGHT - anchor[1]);
      candidates.push({ left, top, width, height: HEIGHT, distance });
    }
  }
  const free = candidates.filter((box) => !others.some((other) => overlap(box, other)));
  free.sort((one, other) => one.distance - other.distance);
  /** @type {(box: Box) => boolean} */
  const crossesNothing = (box) =>
    !leaders.some((point) => holds(box, point)) &&
    !leaderPoints(box, anchor).some((point) => others.some((other) => holds(other, point)));
  return free.slice(0, MOST_TRIES).find(crossesNothing);
}

/**
 * @param {Box} one
 * @param {Box} other
 */
function overlap(one, other) {
  const apartAcross = one.left > other.left + other.width + GAP || other.left > one.left + one.width + GAP;
  return !apartAcross && Math.abs(one.top - other.top) < HEIGHT + GAP;
}

/**
 * @param {Box} box
 * @param {Point} point
 */
function holds(box, [x, y]) {
  return x > box.left && x < box.left + box.width && y > box.top && y < box.top + box.height;
}

/**
 * Points along the line from the nearest part of a label to its area.
 * @param {Box} box
 * @param {Point} anchor
 */
function leaderPoints(box, [x, y]) {
  const xStart = Math.min(Math.max(x, box.left), box.left + box.width);
  const yStart = Math.min(Math.max(y, box.top), box.top + box.height);
  return Array.from({ length: 17 }, (_, step) => [xStart + ((x - xStart) * step) / 16, yStart + ((y - yStart) * step) / 16]);
}

/** @param {Placed} placed */
function leader({ box, anchor, isOutside }) {
  if (!box || !isOutside) {
    return undefined;
  }
  const dot = "m-1.5,0a1.5,1.5 0 1 0 3,0a1.5,1.5 0 1 0 -3,0";
  return svg("path", { class: "leader", d: `M${leaderPoints(box, anchor)[0]}L${anchor}${dot}` });
}

/** @param {Placed} placed */
function text({ box, label, stage }) {
  if (!box) {
    return undefined;
  }
  const x = box.left + box.width / 2;
  return svg(
    "g",
    { class: stage.isStale ? "label behind" : "label" },
    svg("rect", { x: box.left, y: box.top, width: box.width, height: box.height, rx: 5 }),
    svg("text", { class: "middle", x, y: box.top + 15 }, label.name),
    svg("text", { class: "middle amount", x, y: box.top + 30 }, label.size),
  );
}
