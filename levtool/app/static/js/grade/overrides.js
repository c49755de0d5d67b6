/** The overrides as a list, and those that are not in the scores: refused, or entered for another class. */

import { html } from "../lib/dom.js";
import { ask } from "../lib/server.js";
import { counted, quietButton } from "./answer.js";
import { takeFiles } from "./files.js";
import { addOverrides, copyTo, leaveOut, otherBatches, overridesOf, setOverrides } from "./state.js";
import { plainTable } from "./summary.js";

/** @typedef {import("./state.js").Override} Override */

/** @param {() => void} onOverride */
export function overridePanel(onOverride) {
  let stamp = "";
  const notices = html("div", { class: "stack grade-notices" });
  const heading = html("h2");
  const list = html("div");
  const error = html("p", { class: "error", role: "alert" });
  const zone = html(
    "div",
    { class: "drop" },
    html("p", {}, "Drop this class's earlier overrides.csv here"),
    error,
  );
  const chooser = takeFiles(zone, error, async (overrides) => {
    const droppedOn = stamp;
    addOverrides(droppedOn, (await ask("grade-overrides", { overrides })).rows);
    onOverride();
  });
  zone.append(chooser("Choose a file", "the overrides"));
  const element = html("section", { class: "card stack grade-overrides" }, heading, list, zone);

  /**
   * @param {Override} row
   * @param {string} reason
   */
  function refusedNotice(row, reason) {
    const remove = quietButton("Remove it", () => {
      setOverrides(
        stamp,
        overridesOf(stamp).filter((each) => each !== row),
      );
      onOverride();
    });
    const what = [row.id, row.answer || "total score", row.score && `score ${row.score}`]
      .filter(Boolean)
      .join(", ");
    const text = html("p", {}, html("strong", {}, `Not applied (${what}): `), reason);
    return html("div", { class: "grade-notice row" }, text, remove);
  }

  /** @param {import("./state.js").Batch} batch */
  function otherClassNotice(batch) {
    /** @param {(chosen: typeof batch, stamp: string) => void} choice */
    function decide(choice) {
      choice(batch, stamp);
      onOverride();
    }
    const count = counted(batch.rows.length, "override");
    return html(
      "div",
      { class: "grade-notice" },
      html(
        "p",
        {},
        html("strong", {}, `Not applied: ${count} from before the problem or the class changed`),
        ` (${batch.label}).`,
      ),
      html("details", {}, html("summary", {}, "Show them"), rowTable(batch.rows)),
      html(
        "div",
        { class: "row" },
        html("button", { type: "button", onclick: () => decide(copyTo) }, "Apply them to this class"),
        quietButton("Leave them out", () => decide(leaveOut)),
      ),
    );
  }

  /** @param {import("./answer.js").Grading} grading */
  function show(grading) {
    stamp = grading.stamp;
    const rows = overridesOf(stamp);
    const refused = grading.outcomes.flatMap(({ error: reason }, k) =>
      reason ? [refusedNotice(rows[k], reason)] : [],
    );
    notices.replaceChildren(...refused, ...otherBatches(stamp).map(otherClassNotice));
    heading.replaceChildren(rows.length > 0 ? `Your overrides (${rows.length})` : "Your overrides");
    const none = html("p", { class: "muted" }, "None yet. Open a student to set a score or write a comment.");
    list.replaceChildren(rows.length > 0 ? rowTable(rows) : none);
  }
  return { element, notices, show };
}

/** @param {Override[]} rows */
function rowTable(rows) {
  const cells = rows.map((row) => [row.id, row.answer || "total score", row.score, row.comment]);
  return plainTable({ headers: ["Student", "Answer", "Score", "Comment"], rows: cells, align: "llrl" });
}
