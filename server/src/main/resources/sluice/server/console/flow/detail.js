/** @file Tells about the band or the place that was chosen in the picture. */

/** @import { Overview } from "../overview.js" */
/** @import { Offer } from "../starter.js" */
/** @import { Band, Place } from "./graph.js" */

import { button, element, fill } from "../dom.js";
import { LatestRows } from "../latest.js";
import { highlighted } from "../sql/highlight.js";

export class Detail {
  root = element("section", { className: "card detail", hidden: true, tabIndex: -1, ariaLabel: "Details" });
  #latest;
  #onClose;
  /** @type {Element | null} */
  #opener = null;

  /**
   * @param {Offer} offer
   * @param {() => void} onClose
   */
  constructor(offer, onClose) {
    this.#latest = new LatestRows(offer);
    this.#onClose = onClose;
    this.root.onkeydown = (event) => {
      if (event.key === "Escape") {
        this.#close();
      }
    };
  }

  /**
   * @param {Band | Place} chosen
   * @param {() => Overview | undefined} overview
   */
  show(chosen, overview) {
    const isBand = "from" in chosen;
    const relation = isBand ? chosen.relation : chosen.kind === "relation" ? chosen.name : "";
    const title = relation || (isBand || chosen.kind === "filtered" ? "Filtered rows" : chosen.name);
    const remark = isBand && (chosen.line ? `${chosen.label} · from ${chosen.query}` : `read by ${chosen.query}`);
    const bar = element(
      "div",
      "bar",
      element("h2", "", title),
      remark && element("span", `chip ${chosen.tone}`, remark),
      element(
        "div",
        "actions",
        button("Close", () => this.#close(), "quiet"),
      ),
    );
    this.#latest.stop();
    if (relation) {
      const stream = () => overview()?.streams.find(({ name }) => name === relation);
      this.#latest.show({ relation, stream, line: isBand ? chosen.line : undefined });
      fill(this.root, bar, this.#latest.root);
    } else if (!isBand && chosen.kind === "query") {
      fill(this.root, bar, highlighted(overview()?.queries.find(({ name }) => name === chosen.name)?.definition ?? ""));
    } else {
      const explanation =
        "The query turned these rows down, so they are counted but not stored. To keep those that a WHERE turns down, give the query a clause such as:";
      fill(this.root, bar, element("p", "note", explanation), highlighted("ELSE SIDE OUTPUT rest INTO other_rows"));
    }
    this.#opener = document.activeElement;
    this.root.hidden = false;
    this.root.focus({ preventScroll: true });
    this.root.scrollIntoView({ block: "nearest" });
  }

  #close() {
    this.#latest.stop();
    this.root.hidden = true;
    this.#onClose();
    if (this.#opener instanceof SVGElement) {
      this.#opener.focus();
    }
  }
}
