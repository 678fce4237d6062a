/** @file All that one run has given, in order: results, notices, command tags and an error. */

/** @import { Failure, Happening } from "../api.js" */
/** @import { Child } from "../dom.js" */

import { element } from "../dom.js";
import { ResultView } from "./result.js";

export class Transcript {
  root = element("div", "stack");
  failed = false;
  /** @type {ResultView | undefined} */
  #result;
  #locate;

  /** @param {(failure: Failure) => string} locate says where in the text an error is */
  constructor(locate) {
    this.#locate = locate;
  }

  /** @param {Happening[]} happenings */
  take(happenings) {
    for (const { columns, row, skipped, live, complete, notice, warning, error } of happenings) {
      if (row) {
        this.#result?.add(row);
      } else if (columns) {
        this.#result = new ResultView(columns);
        this.root.append(this.#result.root);
      } else if (skipped) {
        this.#result?.skip(skipped);
      } else if (live) {
        this.#result?.startTail();
      } else if (error) {
        const advice = [error.detail, error.hint].map((text) => text && element("p", "muted", text));
        this.fail(
          error.message,
          element("code", "", [error.code, this.#locate(error)].filter(Boolean).join(" · ")),
          ...advice,
        );
      } else if (complete && this.#result) {
        this.end();
      } else {
        this.#say(element("p", complete ? "tag" : warning ? "warning" : "muted", complete ?? warning ?? notice));
      }
    }
    this.#result?.draw();
  }

  /**
   * @param {string} message
   * @param {...Child} rest
   */
  fail(message, ...rest) {
    this.failed = true;
    this.#result?.removeIfEmpty();
    const card = element("div", { className: "card failure", role: "alert" }, element("strong", "", message), ...rest);
    this.root.append(card);
    card.scrollIntoView({ block: "nearest" });
  }

  end() {
    this.#result?.end();
    this.#result = undefined;
  }

  /** @param {HTMLElement} line */
  #say(line) {
    if (!this.root.lastElementChild?.classList.contains("messages")) {
      this.root.append(element("div", "card messages"));
    }
    this.root.lastElementChild?.append(line);
  }
}
