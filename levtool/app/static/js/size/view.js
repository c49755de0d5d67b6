/** The Size view: it sends the problem at each edit, and hands the answer to the plot, the fields and the results. */

import { dataPanel } from "../data/panel.js";
import { html } from "../lib/dom.js";
import { keep, kept } from "../lib/kept.js";
import { repeated } from "../lib/server.js";
import { clearErrors, showError } from "../lib/widgets.js";
import { changeOptions, changeProblem, onProblemChange, problem } from "../problem.js";
import { downloadsCard } from "./downloads.js";
import { figure } from "./figure.js";
import { partPicker } from "./parts.js";
import { headline, resultsCard } from "./results.js";
import { ruleSwitch, settingsCard } from "./settings.js";
import { stageEditor } from "./stages.js";

/** @typedef {import("./answers.js").Answer} Answer */
/** @typedef {import("./answers.js").Form} Form */

/** @type {Form} */
const NO_FORM = { stages: [], isSuggested: true, values: {}, isLaw: false, kinds: {}, parts: [], part: null };
const TYPING_PAUSE = 300; // ms without a key, so that "0." is not refused on the way to "0.45"

/** @param {HTMLElement} section */
export async function mount(section) {
  /** @type {string} */
  let part = (await kept("size-part")) ?? "";
  // The last form is kept, since an option that is refused after a reload brings none.
  /** @type {{source: string, form: Form}} */
  let last = (await kept("size-form")) ?? { source: "", form: NO_FORM };
  /** @type {object | null} */
  let plottedFiles = null;
  let isTyping = false;
  let pause = 0; // the timer, while an edit waits to be sent
  let isOutdated = true;
  let wasDragged = false; // whether the last edit was made on the plot

  const question = () => ({ ...problem(), part });
  const askAgain = repeated("size", showAnswer, showRefusal);
  const total = headline();
  const rule = ruleSwitch(editOptions);
  const parts = partPicker(pickPart);
  const stages = stageEditor({ onEdit: editStages, question });
  const plot = figure(moveBoundary);
  const results = resultsCard(question);
  const settings = settingsCard(editOptions, goToData);
  const downloads = downloadsCard(question);
  const data = dataPanel();
  const top = html("div", { class: "top" }, total.element, rule.element);
  const main = html("section", { class: "card design" }, parts.element, top, plot.element, stages.element);
  const side = html("div", { class: "stack side" }, settings.element, results.element, downloads.element);
  section.replaceChildren(html("div", { class: "columns" }, html("div", { class: "stack" }, main, data), side));

  /**
   * @param {string[]} edited
   * @param {boolean} byKey
   */
  function editStages(edited, byKey) {
    isTyping = byKey;
    changeProblem({ stages: edited });
  }

  /**
   * @param {Record<string, any>} edited
   * @param {boolean} byKey
   */
  function editOptions(edited, byKey) {
    isTyping = byKey;
    changeOptions(edited);
  }

  /**
   * @param {number} index
   * @param {number} x
   */
  function moveBoundary(index, x) {
    stages.moveBoundary(index, x);
    wasDragged = true;
    section.classList.add("dragged");
  }

  /** @param {string} name */
  function pickPart(name) {
    part = name;
    keep("size-part", part);
    changeProblem({ stages: null });
  }

  function goToData() {
    data.scrollIntoView({ behavior: "smooth", block: "center" });
    data.querySelector("button")?.focus({ preventScroll: true });
  }

  function outdate() {
    isOutdated = true;
    wasDragged = false;
    section.classList.add("waiting");
    section.classList.remove("dragged");
    total.element.ariaBusy = "true";
    stages.forgetOutcome();
    results.worked.outdate();
    downloads.code.outdate();
    const typed = problem().stages;
    if (typed?.length) {
      stages.show(typed);
    }
    clearTimeout(pause);
    pause = isTyping ? setTimeout(send, TYPING_PAUSE) : 0;
    if (!isTyping) {
      send();
    }
    isTyping = false;
  }

  function send() {
    pause = 0;
    if (!section.hidden) {
      isOutdated = false;
      askAgain(question());
    }
  }

  /**
   * During a drag every answer is behind the pointer, and is shown faded. Any other late answer is dropped.
   * @param {Answer} answer
   * @param {boolean} isLastSent
   */
  function showAnswer({ form, result, picture, error }, isLastSent) {
    if (!isLastSent || isOutdated) {
      if (wasDragged && result) {
        plot.show(picture, false);
        total.show(result);
        results.show(result);
      }
      return;
    }
    last = { source: problem().source, form };
    keep("size-form", last);
    settle(form, result);
    if (error) {
      showFault(error);
    } else {
      plottedFiles = problem().files;
      plot.show(picture, true);
    }
  }

  /** @param {import("../lib/server.js").Refusal} refusal */
  function showRefusal(refusal) {
    if (isOutdated) {
      return;
    }
    const form = last.source === problem().source ? last.form : NO_FORM;
    settle(form === NO_FORM ? form : { ...form, stages: problem().stages ?? form.stages }, undefined);
    showFault({ text: refusal.message, field: refusal.field, stage: null });
  }

  /** @param {NonNullable<Answer["error"]>} error */
  function showFault(error) {
    if (error.stage === null) {
      showError(side, { message: error.text, field: error.field }, results.error);
    } else {
      stages.showError(error.stage, error);
      // The remedy may be an option that is folded away.
      side.querySelector(`details:has([data-field="${error.field}"])`)?.setAttribute("open", "");
    }
    if (plottedFiles === problem().files) {
      plot.grey(wasDragged);
    } else {
      plottedFiles = null;
      plot.remove(error.stage === null ? error.text : "a stage below needs putting right.");
    }
  }

  /**
   * @param {Form} form
   * @param {import("./answers.js").Result | undefined} result
   */
  function settle(form, result) {
    const hasResult = Boolean(result);
    section.classList.remove("waiting");
    total.element.ariaBusy = null;
    clearErrors(main);
    clearErrors(side);
    parts.show(form);
    stages.show(form.stages, form.kinds);
    stages.showGoals(result?.goals ?? null);
    stages.offerTheFiles(!form.isSuggested);
    total.show(result);
    results.show(result);
    rule.show(form.values);
    settings.show(form, result?.feed);
    downloads.show(hasResult);
    results.worked.settle(hasResult);
    downloads.code.settle(hasResult);
  }

  /** A suggested stage follows the table while that is edited. It becomes the problem's when Size is left. */
  function adoptSuggestion() {
    const isShown = !isOutdated && plottedFiles === problem().files;
    if (section.hidden && isShown && last.form.isSuggested && !problem().stages) {
      changeProblem({ stages: last.form.stages });
    }
  }

  onProblemChange(outdate);
  addEventListener("hashchange", adoptSuggestion);
  section.addEventListener("shown", () => isOutdated && outdate());
}
