/** Which part of a problem with parts is being sized. */

import { html } from "../lib/dom.js";

/** @param {(name: string) => void} onPick */
export function partPicker(onPick) {
  const choice = html("select", { "aria-label": "Part" });
  choice.addEventListener("change", () => onPick(choice.value));
  const text = html("span");
  const element = html("div", { class: "parts", hidden: true }, choice, text);
  return {
    element,

    /** @param {Pick<import("./answers.js").Form, "parts" | "part">} form */
    show({ parts, part }) {
      element.hidden = parts.length === 0;
      choice.replaceChildren(...parts.map(({ name }) => new Option(`Part ${name}`, name, false, name === part)));
      text.textContent = parts.find(({ name }) => name === part)?.text ?? "";
    },
  };
}
