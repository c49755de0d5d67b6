/** The Grade view: it asks for the class to be graded at each change, and hands the answer to its parts. */

import { html } from "../lib/dom.js";
import { Refusal, repeated } from "../lib/server.js";
import { clearErrors, showError } from "../lib/widgets.js";
import { counted, quietButton } from "./answer.js";
import { inputPanel, sampleClass } from "./inputs.js";
import { overridePanel } from "./overrides.js";
import { reviewCard } from "./review.js";
import {
  changeClass,
  forgetAll,
  hasAnyOverrides,
  overridesOf,
  question,
  restore,
  setOverrides,
  theClass,
} from "./state.js";
import { studentDialog } from "./student.js";
import { summaryCard } from "./summary.js";
import { gradebookCard } from "./table.js";

/** @typedef {import("./answer.js").Grading} Grading */

const PAUSE_IN_TYPING_MS = 400;

/** @param {HTMLElement} section */
export async function mount(section) {
  await restore();
  /** @type {number | undefined} Set while a change waits to be sent. */
  let timer;
  const send = repeated("grade", onAnswer, onFailure);

  const clear = quietButton("Clear this class", forget);
  const sample = html("button", { type: "button", onclick: trySample }, "Try a sample class");
  const inputs = inputPanel(onChange, [sample, clear]);
  const status = html("p", { class: "grade-status", role: "status" });
  const error = html("p", { class: "error", role: "alert" });
  const retry = html("button", { type: "button", hidden: true, onclick: () => regrade(0) }, "Grade again");
  const dialog = studentDialog(() => regrade(PAUSE_IN_TYPING_MS), focusOn);
  const review = reviewCard(openFrom(() => review.element));
  const gradebook = gradebookCard(openFrom(() => gradebook.element));
  const summary = summaryCard();
  const overrides = overridePanel(() => regrade(0));
  let openedFrom = gradebook.element;
  const results = html(
    "div",
    { class: "stack", hidden: true },
    overrides.notices,
    html(
      "div",
      { class: "grade-columns" },
      html("div", { class: "stack" }, summary.element, overrides.element),
      html("div", { class: "stack" }, review.element, gradebook.element),
    ),
  );
  const page = html("div", { class: "stack" }, html("div", {}, inputs.element, error, retry), results);
  section.replaceChildren(page, status, dialog.element);

  /**
   * @param {() => HTMLElement} card
   * @returns {import("./answer.js").Opener}
   */
  function openFrom(card) {
    return (index, among) => {
      openedFrom = card();
      dialog.open(index, among);
    };
  }

  /**
   * The button that opened a student is replaced at each grading, so the focus goes to its successor.
   * @param {number} index
   */
  function focusOn(index) {
    const selector = `button[data-student="${index}"]`;
    const button = openedFrom.querySelector(selector) ?? openedFrom.querySelector("button");
    if (button instanceof HTMLElement) {
      button.focus();
    }
  }

  /** @param {Partial<import("./state.js").Class>} changed */
  function onChange(changed) {
    changeClass(changed);
    show(null); // none of the earlier marks stay in sight
    regrade(0);
  }

  async function trySample() {
    try {
      onChange(await sampleClass());
    } catch (failure) {
      if (!(failure instanceof Refusal)) {
        throw failure;
      }
      error.replaceChildren(failure.message);
    }
  }

  function forget() {
    if (!hasAnyOverrides() || confirm("Remove these files and all your overrides from this page?")) {
      forgetAll();
      onChange({});
    }
  }

  /** @param {number} delay */
  function regrade(delay) {
    clearTimeout(timer);
    const { problem, submissions } = theClass();
    if (!problem.source) {
      return;
    }
    section.classList.add("is-stale");
    say(submissions.length > 1 ? `Grading ${counted(submissions.length, "file")}…` : "Grading…");
    timer = setTimeout(() => {
      timer = undefined;
      send(question());
    }, delay);
  }

  /** @param {string} working What is under way, if anything. */
  function say(working) {
    for (const place of [status, dialog.status]) {
      place.replaceChildren(working);
      place.classList.toggle("grade-working", Boolean(working));
    }
  }

  /**
   * @param {Grading} grading
   * @param {boolean} isNewest
   */
  function onAnswer(grading, isNewest) {
    if (isNewest && timer === undefined && theClass().problem.source) {
      respell(grading);
      show(grading);
    }
  }

  /** @param {Refusal} refusal */
  function onFailure(refusal) {
    say("");
    error.replaceChildren(refusal.message);
    dialog.status.replaceChildren(`Not applied yet. ${refusal.message}`);
    retry.hidden = false;
  }

  /** @param {Grading | null} grading */
  function show(grading) {
    const focused = document.activeElement?.getAttribute("data-student");
    const { problem, submissions, roster } = theClass();
    const isEmpty = !problem.source && submissions.length + roster.length === 0;
    say("");
    section.classList.remove("is-stale");
    clearErrors(page);
    retry.hidden = true;
    sample.hidden = !isEmpty;
    clear.hidden = isEmpty;
    inputs.show(grading);
    results.hidden = !grading?.book;
    if (grading?.refusal) {
      showError(inputs.element, { message: grading.refusal.text, field: grading.refusal.field }, error);
    }
    if (grading?.book) {
      summary.show(grading.book, grading.problem?.title ?? null);
      review.show(grading.book);
      gradebook.show(grading.book);
      overrides.show(grading);
    }
    dialog.show(grading);
    if (focused) {
      focusOn(Number(focused));
    }
  }

  show(null);
  regrade(0);
}

/**
 * A dropped file may name a student or an answer in another way than the gradebook, where the fields are.
 * @param {Grading} grading
 */
function respell({ stamp, outcomes }) {
  const rows = overridesOf(stamp);
  if (outcomes.some(({ id, answer }, k) => id !== rows[k].id || answer !== rows[k].answer)) {
    setOverrides(
      stamp,
      outcomes.map(({ id, answer }, k) => ({ ...rows[k], id, answer })),
    );
  }
}
