/** Files that are dropped, chosen or pasted. The work on the page stays as it is until one has been read. */

import { keep, kept } from "../lib/kept.js";
import { ask, Refusal } from "../lib/server.js";
import { base64Of, contentsOf } from "../lib/widgets.js";
import { problem } from "../problem.js";
import { openPicker } from "./picker.js";
import { show, shown, startOn } from "./reading.js";
import { openTracing } from "./trace.js";

/**
 * @typedef {Record<string, string>} Contents
 * @typedef {{files: Contents, source: string, missing: string[]}} Incomplete A problem file that lacks a table.
 */

/** @type {Incomplete | null} */
let waiting = null;
let turn = 0;

/** @param {File[]} files */
export async function takeFiles(files) {
  if (files.length === 1 && files[0].type.startsWith("image/")) {
    await openTracing(files[0]);
    return;
  }
  if (files.length > 0) {
    await reporting(async () => take(await contentsOf(files).catch(unreadable)));
  }
}

/** @param {string} text */
export function takeCells(text) {
  return reporting(() => take({ "pasted.txt": base64Of(text) }));
}

/** @param {string} name Of a file among the samples. */
export function takeSample(name) {
  return reporting(async () => {
    const sample = await ask("sample", { name });
    wait(null);
    startOn(sample);
  });
}

/** After a reload, a problem file goes on waiting for its table. */
export async function resumeWaiting() {
  const earlier = await kept("data-waiting");
  if (earlier) {
    wait(earlier);
  }
}

/**
 * @param {unknown} error
 * @returns {never}
 */
function unreadable(error) {
  throw error instanceof Refusal
    ? error
    : new Refusal("That cannot be read. If it is a folder, choose the files in it.");
}

/** @param {Contents} files */
async function take(files) {
  const names = Object.keys(files);
  const first = shown.notice?.isWaiting ? waiting : null;
  if (!first || names.some((name) => name.toLowerCase().endsWith(".toml") && !first.missing.includes(name))) {
    await open(files, "");
  } else if (names.some((name) => first.missing.includes(name))) {
    await open({ ...first.files, ...files }, first.source);
  } else {
    const [wanted] = first.missing;
    /** @type {[string, () => unknown][]} */
    const actions = [
      [`Use it as ${wanted}`, () => reporting(() => open({ ...first.files, [wanted]: files[names[0]] }, first.source))],
      ["Open it by itself", () => reporting(() => open(files, ""))],
    ];
    show({ notice: { text: `${first.source} needs ${wanted}, but this is ${names[0]}.`, isWaiting: true, actions } });
  }
}

/**
 * @param {Contents} files
 * @param {string} given The source, or "" to have it found.
 * @param {string} remark
 * @returns {Promise<void>}
 */
async function open(files, given, remark = "") {
  turn += 1;
  const ownTurn = turn;
  /** @type {import("./reading.js").Reading} */
  const { source, missing, table, refusal, choices } = await ask("read", { files, source: given });
  if (ownTurn !== turn) {
    return;
  }
  const atHand = missing.find(
    (name) => name === problem().source || (source === problem().source && name in problem().files),
  );
  if (atHand && !(atHand in files)) {
    await open(
      { ...files, [atHand]: problem().files[atHand] },
      source,
      `Its table is the ${atHand} that was already open.`,
    );
    return;
  }
  if (missing.length > 0) {
    wait({ files, source, missing });
    return;
  }
  if (refusal && !choices) {
    throw new Refusal(refusal.text);
  }
  wait(null);
  const isInDoubt = table?.has_file && (table.is_assumed || table.notes.some((note) => note.warning && note.field));
  if (refusal || isInDoubt) {
    openPicker({ files, source, options: {}, isNew: true });
  } else {
    startOn({ files, source }, {}, remark);
  }
}

/** @param {Incomplete | null} incomplete */
function wait(incomplete) {
  waiting = incomplete;
  keep("data-waiting", waiting);
  if (!waiting) {
    show({ notice: null });
    return;
  }
  const text = `${waiting.source} needs ${waiting.missing.join(" and ")}. Drop or choose that too.`;
  show({ notice: { text, isWaiting: true, actions: [["Cancel", () => wait(null)]] } });
}

/** @param {() => Promise<unknown>} work */
async function reporting(work) {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof Refusal)) {
      throw error;
    }
    const isWaiting = Boolean(shown.notice?.isWaiting);
    const after = isWaiting ? `${waiting?.source} still needs its table.` : "Nothing on the page was changed.";
    show({
      notice: { text: `${error.message} ${after}`, isFault: true, isWaiting, actions: [["Close", () => wait(null)]] },
    });
  }
}
