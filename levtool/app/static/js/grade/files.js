/** A place to drop files and whole folders. Each file keeps its path, which may say whose it is. */

import { html } from "../lib/dom.js";
import { Refusal } from "../lib/server.js";
import { base64Of } from "../lib/widgets.js";

/** @typedef {[path: string, base64: string]} Upload A pair, since two files may have one name. */
/** @typedef {[path: string, file: File]} Found */

const MOST_BYTES = 50_000_000; // above the server's limit: a folder that is dropped by mistake is not even read

/**
 * @param {HTMLElement} zone Takes what is dropped on it.
 * @param {HTMLElement} error Says why files could not be read.
 * @param {(uploads: Upload[]) => unknown} onFiles May throw a Refusal.
 * @returns {(label: string, name: string, isFolder?: boolean) => HTMLElement} Makes a button that chooses files.
 */
export function takeFiles(zone, error, onFiles) {
  let latest = 0;

  /** @param {Promise<Found[]> | Found[]} finding */
  async function take(finding) {
    latest += 1;
    const turn = latest;
    error.replaceChildren();
    try {
      const uploads = await contents(await finding);
      if (turn === latest) {
        await onFiles(uploads);
      }
    } catch (failure) {
      if (failure instanceof DOMException) {
        error.replaceChildren("A file could not be read, so none was taken. Drop them again.");
      } else if (failure instanceof Refusal) {
        error.replaceChildren(failure.message);
      } else {
        throw failure;
      }
    }
  }

  zone.addEventListener("dragover", (event) => {
    event.preventDefault();
    zone.classList.add("over");
  });
  zone.addEventListener("dragleave", () => zone.classList.remove("over"));
  zone.addEventListener("drop", (event) => {
    event.preventDefault();
    event.stopPropagation();
    zone.classList.remove("over");
    take(dropped(event.dataTransfer));
  });

  return (label, name, isFolder = false) => {
    const attributes = { type: "file", multiple: true, webkitdirectory: isFolder, hidden: true };
    const chooser = html("input", { ...attributes, "aria-label": name });
    chooser.addEventListener("change", () => {
      const files = [...(chooser.files ?? [])];
      chooser.value = ""; // so that the same file can be chosen again after an edit
      take(files.map((file) => [file.webkitRelativePath || file.name, file]));
    });
    return html(
      "span",
      {},
      html("button", { type: "button", onclick: () => chooser.click() }, label),
      chooser,
    );
  };
}

/**
 * The browser gives the entries only until the drop's handler returns, so all are taken before any is read.
 * @param {DataTransfer | null} transfer
 */
async function dropped(transfer) {
  const items = [...(transfer?.items ?? [])].filter((item) => item.kind === "file");
  const taken = items.map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  /** @type {Found[]} */
  const found = [];
  for (const { entry, file } of taken) {
    if (entry?.isDirectory) {
      found.push(...(await filesIn(/** @type {FileSystemDirectoryEntry} */ (entry), entry.name)));
    } else if (file) {
      found.push([file.name, file]);
    }
  }
  return found;
}

/**
 * @param {FileSystemDirectoryEntry} folder
 * @param {string} path
 * @returns {Promise<Found[]>}
 */
async function filesIn(folder, path) {
  /** @type {Found[]} */
  const found = [];
  for (const entry of await entriesOf(folder)) {
    const name = `${path}/${entry.name}`;
    if (entry.isDirectory) {
      found.push(...(await filesIn(/** @type {FileSystemDirectoryEntry} */ (entry), name)));
    } else {
      const fileEntry = /** @type {FileSystemFileEntry} */ (entry);
      found.push([name, await new Promise((resolve, reject) => fileEntry.file(resolve, reject))]);
    }
  }
  return found;
}

/**
 * One reading gives at most 100 entries, so a large class takes several.
 * @param {FileSystemDirectoryEntry} folder
 */
async function entriesOf(folder) {
  const reader = folder.createReader();
  /** @type {FileSystemEntry[]} */
  const entries = [];
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const more = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (more.length === 0) {
      return entries;
    }
    entries.push(...more);
  }
}

/** @param {Found[]} found */
async function contents(found) {
  if (found.length === 0) {
    throw new Refusal("There is no file in that. Drop files, or a folder that holds some.");
  }
  if (found.reduce((bytes, [, file]) => bytes + file.size, 0) > MOST_BYTES) {
    throw new Refusal(
      "That is far more than this page takes, so none of it was taken. Leave out scans and photographs.",
    );
  }
  /** @type {Upload[]} */
  const uploads = [];
  for (const [path, file] of found) {
    uploads.push([path, base64Of(new Uint8Array(await file.arrayBuffer()))]);
  }
  return uploads;
}

/** @param {string[]} paths */
export function filesInWords(paths) {
  if (paths.length <= 2) {
    return paths.join(" and ");
  }
  const folders = new Set(paths.map((path) => path.split("/")[0]));
  if (folders.size === 1) {
    return `${paths.length} files in the folder “${[...folders][0]}”`;
  }
  return `${paths.length} files, such as ${paths[0]}`;
}
