/** A folded box whose content is asked for only while it is open. */

import { html, withSubscripts } from "../lib/dom.js";
import { repeated } from "../lib/server.js";

/**
 * @param {string} title
 * @param {string} route
 * @param {() => object} question
 * @param {(answer: any) => Node[]} contentOf
 */
export function foldedAnswer(title, route, question, contentOf) {
  let isSized = false;
  const body = html("div");
  const element = html("details", { hidden: true, ontoggle: refresh }, html("summary", {}, title), body);
  const askAgain = repeated(
    route,
    (answer, isNewest) => show(isNewest, contentOf(answer)),
    (refusal) => show(true, [html("p", { class: "muted" }, ...withSubscripts(refusal.message))]),
  );

  /**
   * @param {boolean} isNewest
   * @param {Node[]} content
   */
  function show(isNewest, content) {
    if (isNewest && isSized) {
      body.replaceChildren(...content);
      body.classList.remove("stale");
    }
  }

  function refresh() {
    if (element.open && isSized) {
      askAgain(question());
    }
  }

  return {
    element,

    /** The problem has changed, and its answer is still to come. */
    outdate() {
      isSized = false;
      body.classList.add("stale");
    },

    /** @param {boolean} hasResult */
    settle(hasResult) {
      isSized = hasResult;
      element.hidden = !hasResult;
      refresh();
    },
  };
}
