/** Shows the view that the address names, and builds each when it is first shown. */

import { forgetAll, tidyUp } from "./lib/kept.js";
import { Refusal } from "./lib/server.js";
import { restoreProblem } from "./problem.js";

/** @type {Record<string, () => Promise<{mount: (section: HTMLElement) => void | Promise<void>}>>} */
const VIEWS = {
  size: () => import("./size/view.js"),
  check: () => import("./check/view.js"),
  grade: () => import("./grade/view.js"),
  runs: () => import("./runs/view.js"),
};
const mounted = new Set();

async function showView() {
  const asked = location.hash.slice(1);
  const current = Object.hasOwn(VIEWS, asked) ? asked : "size";
  for (const name of Object.keys(VIEWS)) {
    sectionOf(name).hidden = name !== current;
    const link = document.querySelector(`nav a[href="#${name}"]`);
    if (name === current) {
      link?.setAttribute("aria-current", "page");
    } else {
      link?.removeAttribute("aria-current");
    }
  }
  if (!mounted.has(current)) {
    mounted.add(current);
    const view = await VIEWS[current]();
    await view.mount(sectionOf(current));
  }
  sectionOf(current).dispatchEvent(new Event("shown"));
}

/** @param {string} name */
function sectionOf(name) {
  return /** @type {HTMLElement} */ (document.getElementById(`${name}-view`));
}

/** @param {string} text */
function showTrouble(text) {
  document.getElementById("trouble")?.replaceChildren(text);
}

/** @param {unknown} error One that no view has dealt with. */
function showFailure(error) {
  const remedy = "Reload it. If that does not help, press “Start again” at its foot.";
  showTrouble(error instanceof Refusal ? error.message : `The page has a fault, so do not rely on it. ${remedy}`);
}

async function startAgain() {
  if (confirm("Remove your files, answers and marks from this browser, and start again?")) {
    await forgetAll();
    history.replaceState(null, "", location.pathname);
    location.reload();
  }
}

/**
 * A browser would leave the page to show a file that misses its place.
 * @param {DragEvent} event
 */
function ignoreStrayFile(event) {
  if (!event.defaultPrevented && event.dataTransfer?.types.includes("Files")) {
    event.preventDefault();
  }
}

addEventListener("error", (event) => event.error && showFailure(event.error));
addEventListener("unhandledrejection", (event) => showFailure(event.reason));
addEventListener("notkept", () => {
  showTrouble("This browser cannot keep all of your work across a reload. Download what you need.");
});
addEventListener("dragover", ignoreStrayFile);
addEventListener("drop", ignoreStrayFile);
document.getElementById("start-again")?.addEventListener("click", startAgain);

try {
  await restoreProblem();
  addEventListener("hashchange", showView);
  await showView();
  tidyUp();
} catch (error) {
  showFailure(error);
  console.error(error);
}
