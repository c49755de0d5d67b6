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
const ABOVE_THE_HANDLES = 10;
const SEARCH_STEP = 10;

/**
 * A label for which there is no room is left out; the table beside the plot has every size.
 * @param {Frame} frame
 * @param {import("./plot-types.js").Picture} picture
 * @param {Stage[]} stages
 */
export function labels(frame, picture, stages) {
  const { floor, skyline } = clearances(frame, picture, stages);
  /** @type {Placed[]} */
  const all = [];
  for (const stage of stages) {
    for (const label of stage.labels) {
      const [left, right] = [frame.across(label.xIn), frame.across(label.xOut)];
      const middle = (left + right) / 2;
      const anchor = [middle, Math.min(floor[Math.round(middle)] + 8, frame.bottom - 2)];
      all.push({ label, stage, anchor, box: inside(frame, floor, widthOf(label), left, right) });
    }
  }
  for (const each of all.filter(({ box }) => !box)) {
    each.box = outside(frame, skyline, each, all);
    each.isOutside = true;
  }
  return [...all.map(leader), ...all.map(text)].filter((element) => element !== undefined);
}

/** @param {import("./plot-types.js").Label} label */
function widthOf(label) {
  return Math.max(textWidth(label.name), textWidth(label.size)) + 10;
}

/**
 * For each column of pixels: the `floor`, under which it is all inside an area and no line crosses,
 * and the `skyline`, over which it is clear of the areas and their curves.
 * @param {Frame} frame
 * @param {import("./plot-types.js").Picture} picture
 * @param {Stage[]} stages
 */
function clearances(frame, picture, stages) {
  const floor = new Float64Array(frame.width + 1).fill(frame.top);
  const skyline = new Float64Array(frame.width + 1).fill(frame.bottom);
  for (const reactor of stages.flatMap((stage) => stage.reactors)) {
    const lines = [picture.curves[reactor.curve].points, topOf(reactor.outlines[reactor.outlines.length - 1])];
    const last = Math.min(Math.ceil(frame.across(reactor.xOut)), frame.width);
    for (let column = Math.floor(frame.across(reactor.xIn)); column <= last; column += 1) {
      const [curve, area] = lines.map((points) => frame.up(heightAt(points, frame.conversionAt(column))));
      floor[column] = Math.max(floor[column], curve, area);
      skyline[column] = Math.min(skyline[column], area, curve > frame.top ? curve : area);
    }
  }
  return { floor, skyline };
}

/**
 * As near to the middle of its area as it fits.
 * @param {Frame} frame
 * @param {Float64Array} floor
 * @param {number} width
 * @param {number} from
 * @param {number} to
 * @returns {Box | undefined}
 */
function inside(frame, floor, width, from, to) {
  const spare = (to - from - width) / 2 - 2;
  for (let shift = 0; shift <= spare; shift += SEARCH_STEP) {
    for (const left of [(from + to - width) / 2 + shift, (from + to - width) / 2 - shift]) {
      const ceiling = Math.max(...floor.subarray(Math.floor(left), Math.ceil(left + width))) + GAP;
      const room = frame.bottom - GAP - ceiling - HEIGHT;
      if (room >= 0) {
        return { left, top: ceiling + room / 2, width, height: HEIGHT };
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
  const firstLeft = centred - SEARCH_STEP * Math.floor((centred - frame.left - GAP) / SEARCH_STEP);
  for (let left = firstLeft; left + width <= frame.width; left += SEARCH_STEP) {
    const roof = Math.min(...skyline.subarray(Math.floor(left), Math.ceil(left + width)));
    for (let top = roof - HEIGHT - ABOVE_THE_HANDLES; top >= frame.top - 8; top -= SEARCH_STEP) {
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
  return free.slice(0, 60).find(crossesNothing) ?? free[0];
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
  return Array.from({ length: 9 }, (_, step) => [xStart + ((x - xStart) * step) / 8, yStart + ((y - yStart) * step) / 8]);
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
    { class: stage.isStale ? "label waiting" : "label" },
    svg("rect", { x: box.left, y: box.top, width: box.width, height: box.height, rx: 5 }),
    svg("text", { class: "middle", x, y: box.top + 15 }, label.name),
    svg("text", { class: "middle amount", x, y: box.top + 30 }, label.size),
  );
}
