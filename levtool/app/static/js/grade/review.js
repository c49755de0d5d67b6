/** What the instructor should look at. Scores that wait for them come first. */

import { html } from "../lib/dom.js";
import { studentButton } from "./answer.js";

/** @param {import("./answer.js").Opener} onOpen */
export function reviewCard(onOpen) {
  const heading = html("h2");
  const list = html("ul", { class: "grade-result" });
  const element = html("section", { class: "card grade-review", "aria-label": "To review" }, heading, list);

  /** @param {import("./answer.js").Book} book */
  function show(book) {
    const listed = book.students.filter((student) => student.remarks.length > 0);
    listed.sort((one, other) => Number(other.isPending) - Number(one.isPending));
    const items = book.review.map((line) => html("li", {}, html("p", {}, line)));
    for (const student of listed) {
      const who = html(
        "div",
        { class: "row" },
        studentButton(student, listed, onOpen),
        student.isPending && html("span", { class: "grade-badge" }, "needs a score"),
        html("span", { class: "muted" }, student.source),
      );
      items.push(html("li", {}, who, ...student.remarks.map((remark) => html("p", {}, remark))));
    }
    heading.replaceChildren(items.length > 0 ? `To review (${items.length})` : "To review");
    list.replaceChildren(...items);
    if (items.length === 0) {
      list.append(html("li", { class: "muted" }, "Nothing is out of the ordinary."));
    }
  }
  return { element, show };
}
