/** The controls that every view uses: fields with their errors, a place to drop files, and notes. */

import { html, withSubscripts } from "./dom.js";

let fieldCount = 0;

/**
 * A labelled control, with a place under it for an error that names the option `name`.
 * @param {string} name
 * @param {string} label
 * @param {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} control
 */
export function field(name, label, control) {
  fieldCount += 1;
  control.id = `field-${fieldCount}`;
  control.name = name;
  control.setAttribute("aria-describedby", `error-${fieldCount}`);
  return html(
    "div",
    { class: "field", "data-field": name },
    html("label", { for: control.id }, ...withSubscripts(label)),
    control,
    html("p", { class: "error", id: `error-${fieldCount}`, role: "alert" }),
  );
}

/**
 * Shows a refusal at its field, unfolding that if need be. One with no field in `within` goes to `otherwise`.
 * @param {HTMLElement} within
 * @param {{message: string, field?: string | null}} refusal
 * @param {HTMLElement} otherwise An element of the class "error".
 */
export function showError(within, refusal, otherwise) {
  clearErrors(within);
  const place = within.querySelector(`[data-field="${CSS.escape(refusal.field ?? "")}"]:not([hidden])`);
  place?.querySelector("input, select, textarea")?.setAttribute("aria-invalid", "true");
  place?.closest("details")?.setAttribute("open", "");
  (place?.querySelector(".error") ?? otherwise).replaceChildren(...withSubscripts(refusal.message));
}

/** @param {HTMLElement} within */
export function clearErrors(within) {
  for (const error of within.querySelectorAll(".error")) {
    error.replaceChildren();
  }
  for (const control of within.querySelectorAll("[aria-invalid]")) {
    control.removeAttribute("aria-invalid");
  }
}

/** @param {import("./server.js").Said[]} notes */
export function noteList(notes) {
  const items = notes.map((note) => {
    const mark = note.warning && html("strong", {}, "Warning: ");
    return html("li", { class: note.warning && "warning" }, mark, ...withSubscripts(note.text));
  });
  return html("ul", { class: "notes" }, ...items);
}

/**
 * A place to drop files, with a button to choose them.
 * @param {string} what Such as "a roster".
 * @param {(files: Record<string, string>) => unknown} onFiles Gets each file's content in base64, by name.
 */
export function dropZone(what, onFiles) {
  const chooser = html("input", { type: "file", multiple: true, hidden: true, "aria-label": what });
  const zone = html(
    "div",
    { class: "drop" },
    html("p", {}, `Drop ${what} here`),
    html("button", { type: "button", onclick: () => chooser.click() }, "Choose a file"),
    chooser,
  );
  chooser.addEventListener("change", async () => {
    const files = await contentsOf(chooser.files ?? []);
    chooser.value = ""; // so that the same file can be chosen again after an edit
    onFiles(files);
  });
  zone.addEventListener("dragover", (event) => {
    event.preventDefault();
    zone.classList.add("over");
  });
  zone.addEventListener("dragleave", () => zone.classList.remove("over"));
  zone.addEventListener("drop", async (event) => {
    event.preventDefault();
    event.stopPropagation();
    zone.classList.remove("over");
    onFiles(await contentsOf(event.dataTransfer?.files ?? []));
  });
  return zone;
}

/** @param {Iterable<File>} files */
export async function contentsOf(files) {
  /** @type {Record<string, string>} */
  const contents = {};
  for (const file of [...files]) {
    contents[file.name] = base64Of(new Uint8Array(await file.arrayBuffer()));
  }
  return contents;
}

/** @param {Uint8Array | string} content Text is taken as UTF-8. */
export function base64Of(content) {
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  const chunk = 0x8000;
  let characters = "";
  for (let start = 0; start < bytes.length; start += chunk) {
    characters += String.fromCharCode(...bytes.subarray(start, start + chunk));
  }
  return btoa(characters);
}
