/** The Size view: it sends the problem at each edit, and hands the answer to the plot, the fields and the results. */

import { dataPanel } from "../data/panel.js";
import { html } from "../lib/dom.js";
import { keep, kept } from "../lib/kept.js";
import { repeated } from "../lib/server.js";
import { clearErrors, showError } from "../lib/widgets.js";
import { changeOptions, changeProblem, onProblemChange, problem } from "../problem.js";
import { downloadsCard } from "./downloads.js";
import { partPicker } from "./parts.js";
import { levenspielPlot } from "./plot.js";
import { headline, resultsCard } from "./results.js";
import { ruleSwitch, settingsCard } from "./settings.js";
import { stageEditor } from "./stages.js";

/** @typedef {import("./answers.js").Answer} Answer */

const TYPING_PAUSE = 300; // ms without a key, so that "0." is not refused on the way to "0.45"

/** @param {HTMLElement} section */
export async function mount(section) {
  /** @type {string} */
  let part = (await kept("size-part")) ?? "";
  /** @type {{values: Record<string, any>, isLaw: boolean}} */
  let form = { values: {}, isLaw: false };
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
  const plot = levenspielPlot({ onBoundary: moveBoundary });
  const results = resultsCard(question);
  const settings = settingsCard(editOptions, goToData);
  const downloads = downloadsCard(question);
  const data = dataPanel();
  const figure = html("div", { class: "figure" }, plot.element);
  const top = html("div", { class: "top" }, total.element, rule.element);
  const main = html("section", { class: "card design" }, parts.element, top, figure, stages.element);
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
   * During a drag every answer is behind the pointer. It is shown as stale until the newest has come.
   * @param {Answer} answer
   * @param {boolean} isLastSent
   */
  function showAnswer(answer, isLastSent) {
    const isNewest = isLastSent && !isOutdated;
    if (answer.result) {
      plot.show(answer.picture, isNewest);
      total.show(answer.result);
    }
    if (!isNewest) {
      return;
    }
    form = answer.form;
    parts.show(answer.form);
    stages.show(answer.form.stages, answer.form.kinds);
    settle(answer.result);
    if (answer.error && answer.error.stage !== null) {
      stages.showError(answer.error.stage, answer.error.text);
    } else if (answer.error) {
      showError(side, { message: answer.error.text, field: answer.error.field }, results.error);
    }
  }

  /** @param {import("../lib/server.js").Refusal} refusal */
  function showRefusal(refusal) {
    if (!isOutdated) {
      settle(undefined);
      showError(side, refusal, results.error);
    }
  }

  /** @param {import("./answers.js").Result | undefined} result */
  function settle(result) {
    const hasResult = Boolean(result);
    section.classList.remove("waiting");
    figure.classList.toggle("outdated", !hasResult);
    figure.inert = !hasResult && !wasDragged; // a boundary that went too far can be dragged back
    clearErrors(main);
    clearErrors(side);
    total.show(result);
    results.show(result);
    rule.show(form.values);
    settings.show(form, result?.feed);
    stages.showGoals(result?.goals ?? null);
    downloads.show(hasResult);
    results.worked.settle(hasResult);
    downloads.code.settle(hasResult);
  }

  onProblemChange(outdate);
  section.addEventListener("shown", () => isOutdated && outdate());
}
