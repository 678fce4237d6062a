/** @file Results as CSV files in which no text can become a formula. */

/** @import { Column, Result } from "./api.js" */

import { element } from "./dom.js";

const NUMBER_TYPE = /^(smallint|integer|bigint|numeric(\(.*\))?|real|double precision)$/;
const NUMBER = /^-?\d[\d.e+-]*$/;

// Where a spreadsheet splits at semicolons or tabs, it ignores quotes and a cell can start inside a value.
const BEFORE_FORMULA = /(^|[;\t\r\n])(?=[\s"]{0,255}[=+\-@＝＋－＠])/g;

/** @param {Column} column */
export const isNumeric = (column) => NUMBER_TYPE.test(column.type);

/** @param {Result} result */
export function toCsv({ columns, rows }) {
  const lines = rows.map((row) =>
    row.map((value, index) =>
      value === null ? "" : isNumeric(columns[index]) && NUMBER.test(value) ? value : text(value),
    ),
  );
  return [columns.map(({ name }) => text(name)), ...lines].map((line) => `${line.join(",")}\r\n`).join("");
}

/**
 * @param {Result} result
 * @param {string} name
 */
export function download(result, name) {
  // The byte order mark tells a spreadsheet that the file is UTF-8.
  const href = URL.createObjectURL(new Blob(["\uFEFF", toCsv(result)], { type: "text/csv" }));
  element("a", { href, download: `${name.replace(/[^\p{L}\p{N}._-]+/gu, "")}.csv` }).click();
  URL.revokeObjectURL(href);
}

/** @param {string} value */
function text(value) {
  return `"${value.replace(BEFORE_FORMULA, "$1'").replaceAll('"', '""')}"`;
}
