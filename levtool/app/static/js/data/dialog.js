/** The one dialog that is open. What it holds is kept, so that a reload opens it again. */

import { html, withSubscripts } from "../lib/dom.js";
import { keep, kept } from "../lib/kept.js";
import { Refusal } from "../lib/server.js";
import { problem } from "../problem.js";

const KEY = "data-dialog";

/**
 * @param {object} parts
 * @param {string} parts.kind Its class, and what `keptDialog` says of it.
 * @param {string} parts.title
 * @param {string} parts.action The words on its main button.
 * @param {() => Promise<unknown>} parts.onAction A refusal that it throws is shown above the buttons.
 * @param {Node[]} children
 */
export function openDialog({ kind, title, action, onAction }, ...children) {
  const error = html("p", { class: "error", role: "alert" });
  const button = html("button", { type: "button", class: "primary", onclick: act }, action);
  const cancel = html("button", { type: "button", onclick: close }, "Cancel");
  const element = html(
    "dialog",
    { class: `data-dialog ${kind}`, "aria-label": title, onclose: close },
    html("h2", {}, title),
    html("div", { class: "contents" }, ...children),
    html("footer", {}, error, cancel, button),
  );
  document.body.append(element);
  element.showModal();

  function close() {
    if (element.isConnected) {
      element.close();
      element.remove();
      keep(KEY, null);
    }
  }

  async function act() {
    say("");
    try {
      await onAction();
    } catch (refusal) {
      if (!(refusal instanceof Refusal)) {
        throw refusal;
      }
      say(refusal.message);
    }
  }

  /** @param {string} text */
  function say(text) {
    error.replaceChildren(...withSubscripts(text).filter(Boolean));
  }

  /** @param {object} state */
  function remember(state) {
    if (element.isConnected) {
      keep(KEY, { kind, state, source: problem().source });
    }
  }

  return { element, button, close, say, remember };
}

/**
 * None if the server has since been started on another file, whose rows the edit would replace.
 * @returns {Promise<{kind: string, state: any} | null>}
 */
export async function keptDialog() {
  const earlier = await kept(KEY);
  return earlier?.source === problem().source ? earlier : null;
}
