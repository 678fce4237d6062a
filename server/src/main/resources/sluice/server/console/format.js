/** @file Numbers, sizes and spans of time, as people read them. */

const WHOLE = new Intl.NumberFormat("en");
const SHORT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 2 });
const SHARE = new Intl.NumberFormat("en", { style: "percent", maximumFractionDigits: 1 });

/** @type {[number, string][]} */
const SPANS = [
  [86400, "d"],
  [3600, "h"],
  [60, "min"],
  [1, "s"],
  [0.001, "ms"],
];

/** @type {[number, string][]} */
const SIZES = [
  [1e12, "TB"],
  [1e9, "GB"],
  [1e6, "MB"],
  [1e3, "kB"],
  [1, "B"],
];

/** @param {number} value */
export const count = (value) => WHOLE.format(value);

/** @param {number} value */
export const rows = (value) => `${count(value)} ${value === 1 ? "row" : "rows"}`;

/** @param {number} perSecond */
export const rate = (perSecond) => `${SHORT.format(perSecond)}/s`;

/** @param {number} seconds */
export const span = (seconds) => scaled(seconds, SPANS);

/** @param {number} value */
export const bytes = (value) => scaled(value, SIZES);

/**
 * Never rounds a few rows to none, or most of them to all.
 * @param {number} part
 * @param {number} whole
 */
export function share(part, whole) {
  const ratio = whole === 0 ? 0 : part / whole;
  return ratio > 0 && ratio < 0.001 ? "<0.1%" : ratio > 0.999 && ratio < 1 ? ">99.9%" : SHARE.format(ratio);
}

/**
 * @param {number} value
 * @param {[number, string][]} units from the largest down
 */
function scaled(value, units) {
  const unit = units.find(([size]) => value >= size);
  return unit ? `${Number((value / unit[0]).toFixed(1))} ${unit[1]}` : "0";
}
