/**
 * What a reload must not lose. It stays in this browser.
 *
 * Each value is JSON in sessionStorage, which belongs to one tab and goes when that is closed. It holds only
 * a few MB, so a long text, such as a file, goes to the browser's database, and an id stands in its place.
 */

import { deleteAllTexts, deleteOldTexts, deleteText, storedText, storeText } from "./large.js";

const LONG = 100_000; // characters
const ID = "$stored";

/** @type {Map<string, string>} The id of each long text, so that a drag does not store the files again. */
const ids = new Map();
/** @type {Set<string>} The ids that this tab made. Others may be shared with the tab that it is a copy of. */
const ownIds = new Set();
/** @type {Map<string, Set<string>>} The long texts in the value of each key. */
const textsByKey = new Map();
let isForgotten = false;

/**
 * Never throws. If the browser will not keep it, the window gets a "notkept" event.
 * @param {string} key
 * @param {unknown} value Anything that JSON can hold.
 */
export function keep(key, value) {
  if (isForgotten) {
    return;
  }
  /** @type {Set<string>} */
  const texts = new Set();
  /** @param {string} text */
  const standIn = (text) => {
    texts.add(text);
    return { [ID]: idOf(text) };
  };
  let json = JSON.stringify(value ?? null, (_, each) => {
    return typeof each === "string" && each.length > LONG ? standIn(each) : each;
  });
  if (json.length > LONG) {
    json = JSON.stringify({ ...standIn(json), isJson: true }); // such as a class's many small files
  }
  textsByKey.set(key, texts);
  try {
    sessionStorage.removeItem(key); // so that a failure leaves nothing out of date
    sessionStorage.setItem(key, json);
  } catch {
    notKept();
  }
  deleteUnused();
}

/**
 * @param {string} key
 * @returns {Promise<any>} Null if nothing was kept, or not all of it.
 */
export async function kept(key) {
  /** @type {Map<string, string>} */
  const found = new Map();
  let value;
  try {
    value = await restored(JSON.parse(sessionStorage.getItem(key) ?? "null"), found);
  } catch {
    notKept();
    return null;
  }
  if (!textsByKey.has(key)) {
    textsByKey.set(key, new Set(found.keys()));
    found.forEach((id, text) => ids.set(text, ids.get(text) ?? id));
  }
  return value;
}

/** Deletes this tab's work, and the large files of every tab. Nothing more is kept until a reload. */
export async function forgetAll() {
  isForgotten = true;
  await Promise.allSettled([(async () => sessionStorage.clear())(), deleteAllTexts()]);
}

/** Deletes old files of other tabs. A tab that is still open stores its own again when it is next used. */
export function tidyUp() {
  addEventListener("focus", storeMissing);
  const isInUse = (/** @type {string} */ id) => Object.values(sessionStorage).some((json) => json.includes(id));
  deleteOldTexts(isInUse).catch(() => {}); // with no database, there is nothing to delete
}

/**
 * @param {any} value
 * @param {Map<string, string>} found Gets the id of each long text.
 * @returns {Promise<any>}
 */
async function restored(value, found) {
  if (value === null || typeof value !== "object") {
    return value;
  }
  if (Object.hasOwn(value, ID)) {
    const text = await storedText(value[ID]);
    if (text === undefined) {
      throw new Error("A stored file is gone.");
    }
    found.set(text, value[ID]);
    return value.isJson ? restored(JSON.parse(text), found) : text;
  }
  for (const name of Object.keys(value)) {
    value[name] = await restored(value[name], found);
  }
  return value;
}

/** @param {string} text */
function idOf(text) {
  let id = ids.get(text);
  if (id === undefined) {
    id = crypto.getRandomValues(new Uint32Array(3)).join("-");
    ids.set(text, id);
    ownIds.add(id);
    storeText(id, text).catch(notKept);
  }
  return id;
}

function deleteUnused() {
  for (const [text, id] of ids) {
    if (![...textsByKey.values()].some((texts) => texts.has(text))) {
      ids.delete(text);
      if (ownIds.delete(id)) {
        deleteText(id).catch(() => {}); // it goes with the old ones, then
      }
    }
  }
}

function storeMissing() {
  for (const [text, id] of ids) {
    storedText(id)
      .then((stored) => stored === undefined && !isForgotten && storeText(id, text))
      .catch(notKept);
  }
}

function notKept() {
  dispatchEvent(new Event("notkept"));
}
