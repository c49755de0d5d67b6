/** The plot's place. A plot that no longer answers the question is greyed, and one of other data is removed. */

import { html, withSubscripts } from "../lib/dom.js";
import { levenspielPlot } from "./plot.js";

/** @param {(stageIndex: number, x: number) => void} onBoundary */
export function figure(onBoundary) {
  const plot = levenspielPlot({ onBoundary });
  const instead = html("p", { class: "instead" }, "Drawing…");
  const element = html("div", { class: "figure" }, plot.element, instead);
  return {
    element,

    /**
     * @param {any} picture
     * @param {boolean} isNewest
     */
    show(picture, isNewest) {
      instead.hidden = true;
      element.classList.remove("outdated");
      element.inert = false;
      plot.show(picture, isNewest);
    },

    /** @param {boolean} canDrag So that a boundary that went too far can be dragged back. */
    grey(canDrag) {
      element.classList.add("outdated");
      element.inert = !canDrag;
    },

    /** @param {string} reason */
    remove(reason) {
      plot.show(null, true);
      element.inert = false;
      instead.hidden = false;
      instead.replaceChildren(html("span", {}, ...withSubscripts(`No plot yet: ${reason}`)));
    },
  };
}
