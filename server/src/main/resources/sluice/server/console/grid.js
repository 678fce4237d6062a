/** @file Rows in a table that scrolls. It draws more of them as they come into view. */

/** @import { Column, Result, Row } from "./api.js" */

import { isNumeric } from "./csv.js";
import { element, fill } from "./dom.js";

const PAGE = 200;
const LONGEST_TEXT = 4000;
const NEAR_END_PIXELS = 600;

export class Grid {
  #body = element("tbody", "");

  /**
   * @param {Result} result
   * @param {string} label
   */
  constructor(result, label) {
    this.result = result;
    const head = element("thead", "", element("tr", "", ...result.columns.map(heading)));
    this.root = element(
      "div",
      { className: "grid", tabIndex: 0, role: "region", ariaLabel: label },
      element("table", "", head, this.#body),
    );
    this.root.onscroll = () => {
      if (this.root.scrollHeight - this.root.scrollTop - this.root.clientHeight < NEAR_END_PIXELS) {
        this.#drawUpTo(this.#body.rows.length + PAGE);
      }
    };
    this.drawFirstPage();
  }

  /** Draws the rows that have been added to the result, as far as its first page. */
  drawFirstPage() {
    this.#drawUpTo(PAGE);
  }

  /** Draws the rows anew after they have changed their order. */
  redraw() {
    const drawn = this.#body.rows.length;
    fill(this.#body);
    this.#drawUpTo(Math.max(PAGE, drawn));
  }

  /** @param {number} end */
  #drawUpTo(end) {
    const { columns, rows } = this.result;
    this.#body.append(...rows.slice(this.#body.rows.length, end).map((row) => line(row, columns)));
  }
}

/** @param {Column} column */
function heading(column) {
  return element(
    "th",
    { scope: "col", className: isNumeric(column) ? "number" : "" },
    column.name,
    element("small", "", column.type.replace(" without time zone", "")),
  );
}

/**
 * @param {Row} row
 * @param {Column[]} columns
 */
function line(row, columns) {
  return element(
    "tr",
    "",
    ...row.map((value, index) => {
      const shown = value === null ? "NULL" : value.length > LONGEST_TEXT ? `${value.slice(0, LONGEST_TEXT)}…` : value;
      return element(
        "td",
        `${isNumeric(columns[index]) ? "number" : ""} ${value === null ? "null" : ""}`,
        element("div", "", shown),
      );
    }),
  );
}
