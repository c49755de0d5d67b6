/** Shows the view that the address names, and builds each when it is first shown. */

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

await restoreProblem();
addEventListener("hashchange", showView);
await showView();
