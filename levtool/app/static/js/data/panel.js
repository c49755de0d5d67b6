/** The data panel, which Size and Check both show. */

import { html } from "../lib/dom.js";
import { dropZone } from "../lib/widgets.js";
import { changeProblem, onProblemChange, problem } from "../problem.js";

export function dataPanel() {
  const name = html("h2", {}, problem().source);
  onProblemChange(() => name.replaceChildren(problem().source));
  const zone = dropZone("a rate table", (files) => {
    const names = Object.keys(files);
    const source = names.find((each) => each.endsWith(".toml")) ?? names[0];
    if (source) {
      changeProblem({ files, source, options: {}, stages: null });
    }
  });
  return html("section", { class: "card data" }, name, zone);
}
