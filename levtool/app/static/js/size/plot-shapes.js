/** The shapes of the areas while a boundary is ahead of the server. They are only drawn: no size comes from them. */

/** @typedef {import("./plot-types.js").Picture} Picture */
/** @typedef {import("./plot-types.js").Point} Point */
/** @typedef {import("./plot-types.js").Reactor} Reactor */
/** @typedef {import("./plot-types.js").Stage} Stage */

export const X_TOLERANCE = 1e-9;
const PANEL_STEPS = 16;

/**
 * The height of a line at `x`, and that of its nearer end beyond it.
 * @param {Point[]} points
 * @param {number} x
 */
export function heightAt(points, x) {
  let [low, high] = [0, points.length - 1];
  if (x <= points[low][0]) {
    return points[low][1];
  }
  if (x >= points[high][0]) {
    return points[high][1];
  }
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (points[middle][0] <= x) {
      low = middle;
    } else {
      high = middle;
    }
  }
  const share = (x - points[low][0]) / (points[high][0] - points[low][0]);
  return points[low][1] + share * (points[high][1] - points[low][1]);
}

/**
 * @param {Point[]} points
 * @param {number} from
 * @param {number} to
 */
export function between(points, from, to) {
  const inside = points.filter(([x]) => x > from && x < to);
  return [[from, heightAt(points, from)], ...inside, [to, heightAt(points, to)]];
}

/**
 * The top of an outline: the curve, or under a hand rule the polynomial through each panel's points.
 * @param {import("./plot-types.js").Outline} outline
 */
export function topOf(outline) {
  return outline.panels.length ? outline.panels.flatMap(polynomialThrough) : outline.points;
}

/** @param {Point[]} panel */
function polynomialThrough(panel) {
  if (panel.length === 2) {
    return panel;
  }
  const [from, to] = [panel[0][0], panel[panel.length - 1][0]];
  return Array.from({ length: PANEL_STEPS + 1 }, (_, step) => {
    const x = from + ((to - from) * step) / PANEL_STEPS;
    let height = 0;
    for (const point of panel) {
      const others = panel.filter((other) => other !== point);
      height += others.reduce((term, [xOther]) => (term * (x - xOther)) / (point[0] - xOther), point[1]);
    }
    return [x, height];
  });
}

/**
 * The stages with some outlets moved. A later stage of a given size keeps its width until the server answers.
 * @param {Picture} picture
 * @param {Map<number, number>} outlets By the index of the stage.
 * @returns {Stage[]}
 */
export function movedStages(picture, outlets) {
  let xIn = picture.stages[0]?.xIn ?? 0;
  return picture.stages.map((stage, index) => {
    const shift = stage.bySize ? xIn - stage.xIn : 0;
    const xOut = Math.max(xIn, outlets.get(index) ?? Math.min(stage.xOut + shift, picture.xLast));
    const isSame = Math.abs(xIn - stage.xIn) < X_TOLERANCE && Math.abs(xOut - stage.xOut) < X_TOLERANCE;
    const moved = isSame ? stage : movedStage(picture, stage, xIn, xOut);
    if (!isSame && outlets.has(index)) {
      moved.xText = String(Number(xOut.toPrecision(4)));
    }
    xIn = xOut;
    return moved;
  });
}

/**
 * @param {Picture} picture
 * @param {Stage} stage
 * @param {number} xIn
 * @param {number} xOut
 * @returns {Stage}
 */
function movedStage(picture, stage, xIn, xOut) {
  const place = stretching(stage.xIn, stage.xOut, xIn, xOut);
  const reactors = xOut - xIn > X_TOLERANCE ? stage.reactors : [];
  return {
    ...stage,
    xIn,
    xOut,
    xText: stage.bySize ? "" : stage.xText, // only the server knows where a given size ends
    isStale: true,
    reactors: reactors.map((each) => movedReactor(picture, each, place(each.xIn), place(each.xOut))),
    labels: stage.labels.map((label) => ({ ...label, xIn: place(label.xIn), xOut: place(label.xOut) })),
  };
}

/**
 * Where a conversion in an old range falls in a new one.
 * @param {number} oldFrom
 * @param {number} oldTo
 * @param {number} from
 * @param {number} to
 * @returns {(x: number) => number}
 */
function stretching(oldFrom, oldTo, from, to) {
  return (x) => from + ((x - oldFrom) * (to - from)) / (oldTo - oldFrom || 1);
}

/**
 * @param {Picture} picture
 * @param {Reactor} reactor
 * @param {number} xIn
 * @param {number} xOut
 * @returns {Reactor}
 */
function movedReactor(picture, reactor, xIn, xOut) {
  const curve = picture.curves[reactor.curve].points;
  const lowest = xOut - reactor.span * (xOut - xIn);
  const inside = between(curve, lowest, xOut);
  const outlines = reactor.outlines.map((outline) => {
    if (outline.style === "area") {
      const panels = movedPanels(picture, outline.panels, lowest, xOut);
      return { ...outline, points: inside, panels: panels.map((panel) => panel.map((x) => [x, heightAt(curve, x)])) };
    }
    const height = meanHeight(inside);
    return { ...outline, points: [xIn, xOut].map((x) => [x, height]) };
  });
  return { ...reactor, xIn, xOut, outlines, operatingLine: undefined, steadyStates: undefined };
}

/** @param {Point[]} points */
function meanHeight(points) {
  const width = points[points.length - 1][0] - points[0][0];
  if (width < X_TOLERANCE) {
    return points[0][1];
  }
  let area = 0;
  for (let index = 1; index < points.length; index += 1) {
    const [left, right] = [points[index - 1], points[index]];
    area += ((right[0] - left[0]) * (left[1] + right[1])) / 2;
  }
  return area / width;
}

/**
 * The conversions of each panel. Equal panels stretch; those at the rows stay, and new ones fill the ends.
 * @param {Picture} picture
 * @param {Point[][]} panels
 * @param {number} from
 * @param {number} to
 */
function movedPanels(picture, panels, from, to) {
  const old = panels.map((panel) => panel.map(([x]) => x));
  if (!old.length || to - from < X_TOLERANCE) {
    return [];
  }
  if (picture.equalPanels) {
    const all = old.flat();
    const place = stretching(all[0], all[all.length - 1], from, to);
    return old.map((panel) => panel.map(place));
  }
  /** @type {(left: number, right: number) => number[][]} */
  const filling = (left, right) => {
    const edges = [left, ...picture.rows.map(([x]) => x).filter((x) => x > left && x < right).sort((a, b) => a - b), right];
    const steps = edges.slice(1).map((x, index) => [edges[index], x]);
    const wide = steps.filter(([start, end]) => end - start > X_TOLERANCE);
    return old[0].length === 2 ? wide : wide.map(([start, end]) => [start, (start + end) / 2, end]);
  };
  const kept = old.filter((panel) => panel.every((x) => x > from - X_TOLERANCE && x < to + X_TOLERANCE));
  const ends = kept.flat();
  if (!ends.length) {
    return filling(from, to);
  }
  return [...filling(from, ends[0]), ...kept, ...filling(ends[ends.length - 1], to)];
}
