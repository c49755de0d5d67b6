/** What can be taken away: the files, and the command and the Python that give the same result. */

import { html, withSubscripts } from "../lib/dom.js";
import { download, Refusal } from "../lib/server.js";
import { foldedAnswer } from "./folded.js";

const FORMATS = { xlsx: "Workbook", html: "Report", png: "Plot", problem: "Problem file" };

/** @param {() => object} question */
export function downloadsCard(question) {
  const error = html("p", { class: "error", role: "alert" });

  /**
   * @param {string} format
   * @param {string} label
   */
  function saveButton(format, label) {
    const button = html("button", { type: "button" }, label);
    button.addEventListener("click", async () => {
      error.replaceChildren();
      button.setAttribute("aria-busy", "true");
      try {
        await download("export", { ...question(), format });
      } catch (refusal) {
        if (!(refusal instanceof Refusal)) {
          throw refusal;
        }
        error.replaceChildren(...withSubscripts(refusal.message));
      } finally {
        button.removeAttribute("aria-busy");
      }
    });
    return button;
  }

  const buttons = Object.entries(FORMATS).map(([format, label]) => saveButton(format, label));
  const code = foldedAnswer("The command and the Python", "command", question, (answer) => [
    html("p", { class: "muted" }, `Run either in the folder that holds ${answer.file}. If you have no such file, or have edited the table here, save it first.`),
    saveButton("rates", `Save ${answer.file}`),
    ...listing("Command", answer.command),
    ...listing("Python", answer.python),
  ]);
  const heading = html("h2", {}, "Download");
  const row = html("div", { class: "row" }, ...buttons);
  return {
    element: html("section", { class: "card downloads" }, heading, row, error, code.element),
    code,

    /** @param {boolean} hasResult */
    show(hasResult) {
      for (const button of buttons) {
        button.disabled = !hasResult;
      }
    },
  };
}

/**
 * @param {string} title
 * @param {string} text
 */
function listing(title, text) {
  const block = html("pre", { "aria-label": title }, text);
  const copy = html("button", { type: "button", class: "quiet", "aria-label": `Copy: ${title}` }, "Copy");
  copy.addEventListener("click", async () => {
    getSelection()?.selectAllChildren(block);
    try {
      await navigator.clipboard.writeText(text);
      copy.textContent = "Copied";
    } catch {
      copy.textContent = "Selected: now copy it"; // a page from another computer has no clipboard
    }
  });
  return [html("h3", { class: "row" }, title, copy), block];
}
