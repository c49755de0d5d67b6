/** The list of stages, with the buttons that add one and that find the smallest arrangement. */

import { html, withSubscripts } from "../lib/dom.js";
import { ask, Refusal } from "../lib/server.js";
import { changeProblem, problem } from "../problem.js";
import { stageRow } from "./stage-row.js";
import { fieldsOf, withTarget } from "./stage-text.js";

/**
 * @param {object} host
 * @param {(stages: string[], isTyping: boolean) => void} host.onEdit
 * @param {() => object} host.question
 */
export function stageEditor({ onEdit, question }) {
  /** @type {string[]} */
  let stages = [];
  /** @type {import("./answers.js").Kinds} */
  let kinds = {};
  /** @type {import("./answers.js").Goal[]} */
  let goals = [];
  /** @type {ReturnType<typeof stageRow>[]} */
  const rows = [];

  const list = html("ol", { class: "stages" });
  const add = html("button", { type: "button", onclick: addStage }, "Add a stage");
  const smallest = html("button", { type: "button", onclick: findSmallest }, "Find the smallest arrangement");
  const outcome = html("p", { class: "outcome", role: "status" });
  const error = html("p", { class: "error", role: "alert" });
  const restore = html("button", { type: "button", class: "quiet", hidden: true }, "Back to the file's stages");
  restore.addEventListener("click", () => changeProblem({ stages: null }));
  const buttons = html("div", { class: "row" }, add, smallest, restore);
  const element = html("section", { "aria-label": "Stages" }, list, buttons, outcome, error);

  /** @param {number} index */
  function newRow(index) {
    return stageRow(index + 1, {
      onEdit: (text, isTyping) => onEdit(stages.with(index, text), isTyping),
      onRemove() {
        onEdit(stages.toSpliced(index, 1), false);
        add.focus();
      },
      goal: () => goals[index],
    });
  }

  /** After a target, the new stage takes the second half of that stage's range. After a size, it goes on. */
  function addStage() {
    const last = stages.length - 1;
    const fields = fieldsOf(stages[last]);
    const kind = { cstr: "pfr", batch: "batch" }[fields.kind] ?? "cstr";
    const goal = goals[last];
    if (goal && fields.given === "x" && !fields.options.V) {
      onEdit([...stages.with(last, withTarget(stages[last], goal.halfway)), `${kind}:${fields.value}`], false);
    } else {
      onEdit([...stages, `${kind}:${goal?.further ?? ""}`], false);
    }
    rows[last + 1].focus();
  }

  async function findSmallest() {
    const before = problem();
    outcome.textContent = "Searching…";
    try {
      const answer = await ask("smallest", question());
      if (problem() !== before) {
        return; // edited meanwhile
      }
      if (answer.stages) {
        onEdit(answer.stages, false);
      }
      const undo = () => changeProblem({ stages: before.stages });
      const button = html("button", { type: "button", class: "quiet", onclick: undo }, "Undo");
      outcome.replaceChildren(answer.text, ...(answer.stages ? [" ", button] : []));
    } catch (refusal) {
      if (!(refusal instanceof Refusal)) {
        throw refusal;
      }
      if (problem() === before) {
        outcome.replaceChildren();
        error.replaceChildren(...withSubscripts(refusal.message));
      }
    }
  }

  return {
    element,

    /**
     * @param {string[]} newStages
     * @param {import("./answers.js").Kinds} newKinds
     */
    show(newStages, newKinds = kinds) {
      if (newStages.length !== stages.length) {
        goals = [];
      }
      stages = newStages;
      kinds = newKinds;
      for (const row of rows.splice(stages.length)) {
        row.element.remove();
      }
      let first = 1;
      stages.forEach((text, index) => {
        if (!rows[index]) {
          rows[index] = newRow(index);
          list.append(rows[index].element);
        }
        const tanks = Math.max(1, Number.parseInt(fieldsOf(text).options.n) || 1);
        rows[index].show(text, kinds, tanks > 1 ? `${first}–${first + tanks - 1}` : `${first}`, stages.length < 2);
        first += tanks;
      });
      element.hidden = stages.length === 0;
    },

    /** @param {import("./answers.js").Goal[] | null} newGoals Null if the stages cannot be sized. */
    showGoals(newGoals) {
      goals = newGoals ?? goals;
      smallest.disabled = !newGoals;
    },

    /**
     * @param {number} index
     * @param {number} x
     */
    moveBoundary(index, x) {
      const moved = withTarget(stages[index], x);
      if (moved !== stages[index]) {
        onEdit(stages.with(index, moved), false);
      }
    },

    /** @param {boolean} hasOwn Whether the file has stages. */
    offerTheFiles(hasOwn) {
      restore.hidden = !hasOwn || !problem().stages;
    },

    forgetOutcome() {
      outcome.replaceChildren();
    },

    /**
     * @param {number} index
     * @param {{text: string, stageOption?: string}} error
     */
    showError(index, { text, stageOption }) {
      rows[index].showError(withSubscripts(text), stageOption ?? null);
    },
  };
}
