/** @file One statement's rows. Those of a subscription come newest first, and the oldest give way. */

/** @import { Column, Row } from "../api.js" */

import { download } from "../csv.js";
import { button, element, fill } from "../dom.js";
import * as format from "../format.js";
import { Grid } from "../grid.js";

export const MOST_ROWS = 10_000;

export class ResultView {
  #summary = element("h3", "");
  #remark = element("span", "muted");
  /** @type {Row[]} */
  #arrived = [];
  #total = 0;
  #skipped = 0;
  #tails = false;
  #ended = false;
  #grid;

  /** @param {Column[]} columns */
  constructor(columns) {
    this.#grid = new Grid({ columns, rows: [] }, "Result");
    const actions = element(
      "div",
      "actions",
      button("Download CSV", () => download(this.#grid.result, "result")),
    );
    this.root = element(
      "section",
      "card",
      element("div", "bar", this.#summary, this.#remark, actions),
      this.#grid.root,
    );
  }

  /** @param {Row} row */
  add(row) {
    this.#arrived.push(row);
    this.#total++;
  }

  /** @param {number} count of rows that the server did not send */
  skip(count) {
    this.#skipped += count;
    this.#total += count;
  }

  startTail() {
    this.#tails = true;
    this.#grid.result.rows.reverse();
    this.#grid.redraw();
  }

  /** A statement that has failed did not find that there are no rows. */
  removeIfEmpty() {
    if (this.#total === 0) {
      this.root.remove();
    }
  }

  end() {
    this.#ended = true;
    this.draw();
  }

  draw() {
    const { result } = this.#grid;
    const arrived = this.#arrived.splice(0);
    if (!this.#tails) {
      result.rows = result.rows.concat(arrived);
      this.#grid.drawFirstPage();
    } else if (arrived.length > 0) {
      result.rows = arrived.reverse().concat(result.rows).slice(0, MOST_ROWS);
      this.#grid.redraw();
    }
    fill(this.#summary, this.#tails && !this.#ended && element("span", "chip good", "Live"), format.rows(this.#total));
    const skipped = this.#skipped > 0 ? ` ${format.rows(this.#skipped)} came too fast to show.` : "";
    const cut = this.#skipped > 0 ? `Only the first ${format.count(MOST_ROWS)} are here, and in the download.` : "";
    fill(this.#remark, this.#tails ? `Newest first, up to ${format.count(MOST_ROWS)}.${skipped}` : cut);
  }
}
