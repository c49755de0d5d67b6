/** What the server sends for the Levenspiel plot, from writers/plots/geometry.py. */

/** @typedef {number[]} Point A conversion and a height, or the same place in pixels. */

/**
 * @typedef {object} Outline A region, from the axis up to its points.
 * @property {"rectangle" | "area" | "recycle"} style
 * @property {string} label
 * @property {Point[]} points
 * @property {Point[][]} panels Under a hand rule, the points of each trapezoid, parabola or cubic.
 */

/**
 * @typedef {object} Reactor
 * @property {number} xIn
 * @property {number} xOut
 * @property {number} span The share of its range of X that is found inside it: 0 in a tank, 1 in a plain tube.
 * @property {number} curve Its place among the picture's curves.
 * @property {boolean} inBranch
 * @property {Outline[]} outlines
 * @property {Point[]} [operatingLine]
 * @property {Point[]} [steadyStates]
 */

/** @typedef {{name: string, size: string, xIn: number, xOut: number}} Label */

/**
 * @typedef {object} Stage One as it was typed, which may hold several reactors.
 * @property {string} name
 * @property {number} xIn
 * @property {number} xOut
 * @property {string} xText
 * @property {boolean} bySize
 * @property {number[] | null} targets The lowest and the highest on its curve. Null if it cannot take one.
 * @property {Reactor[]} reactors
 * @property {Label[]} labels
 * @property {boolean} [isStale] Whether it has been moved since the server sized it.
 */

/**
 * @typedef {object} Picture
 * @property {string} title Of the height.
 * @property {number} xRight The conversion up to which there is something to see.
 * @property {number} xLast The end of the usable range.
 * @property {number} highest The height that has to be seen.
 * @property {number} step Of an arrow key.
 * @property {{points: Point[], measured: number[]}[]} curves The first is the feed's.
 * @property {string | null} feedLabel The name of the first curve, if some reactor has another.
 * @property {Point[]} rows
 * @property {Point[][]} bands Closed regions.
 * @property {string | null} panelName
 * @property {boolean} equalPanels Whether a hand rule's points are spaced equally, and not at the rows.
 * @property {Stage[]} stages
 * @property {{label: string, points: Point[], right?: boolean}[]} [overlays] A student's own areas.
 */

export {};
