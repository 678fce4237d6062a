/** @file Draws how far behind a stream's rows have arrived. */

import * as format from "../format.js";
import { d3 } from "../libraries.js";

/** @typedef {{ seconds: number, rows: number, late: number, kept: number }} Bucket the last may have infinite seconds */

const HEIGHT = 240;
const MARGIN = { top: 30, right: 8, bottom: 26, left: 46 };
const LABEL_WIDTH = 48;
const WIDEST_BAR = 72;

/** @param {Bucket} bucket */
export const bound = ({ seconds }) => (Number.isFinite(seconds) ? format.span(seconds) : "over a year");

/**
 * @param {Bucket[]} buckets
 * @param {Bucket} marked the first that keeps 99.9%
 * @param {number} width
 */
export function histogram(buckets, marked, width) {
  const right = Math.min(width - MARGIN.right, MARGIN.left + Math.max(buckets.length, 4) * WIDEST_BAR);
  const x = d3.scaleBand(buckets.map(bound), [MARGIN.left, right]).padding(0.14);
  const y = d3.scaleLinear([0, d3.max(buckets, ({ rows }) => rows) ?? 1], [HEIGHT - MARGIN.bottom, MARGIN.top]).nice(4);
  const svg = d3.create("svg").attr("class", "histogram").attr("width", width).attr("height", HEIGHT);
  svg.attr("role", "img").attr("aria-label", "Rows by how far behind they arrived");
  const every = Math.ceil(LABEL_WIDTH / x.step());
  svg
    .append("g")
    .attr("transform", `translate(0,${y(0)})`)
    .call(
      d3
        .axisBottom(x)
        .tickSize(0)
        .tickPadding(9)
        .tickValues(x.domain().filter((_, index) => index % every === 0)),
    );
  svg
    .append("g")
    .attr("transform", `translate(${MARGIN.left},0)`)
    .call(
      d3
        .axisLeft(y)
        .tickValues(y.ticks(4).filter(Number.isInteger))
        .tickFormat(d3.format("~s"))
        .tickSize(MARGIN.left - right)
        .tickPadding(8),
    );
  /** The rare rows matter most, so a bar that has any can be seen. @param {number} rows */
  const tall = (rows) => (rows > 0 ? Math.max(2, y(0) - y(rows)) : 0);
  for (const bucket of buckets) {
    const bar = svg.append("g");
    bar
      .append("title")
      .text(
        `Up to ${bound(bucket)} behind: ${format.rows(bucket.rows)}. This delay keeps ${format.share(bucket.kept, 1)}.`,
      );
    for (const [tone, rows] of Object.entries({ kept: bucket.rows, late: bucket.late })) {
      bar
        .append("rect")
        .attr("class", tone)
        .attr("x", x(bound(bucket)) ?? 0)
        .attr("width", x.bandwidth())
        .attr("y", y(0) - tall(rows))
        .attr("height", tall(rows))
        .attr("rx", 2);
    }
  }
  const edge = (x(bound(marked)) ?? 0) + x.bandwidth() + 1;
  const onLeft = edge > width / 2;
  const mark = svg.append("g").attr("class", "mark");
  mark.append("line").attr("x1", edge).attr("x2", edge).attr("y1", 6).attr("y2", y(0));
  mark
    .append("text")
    .attr("x", edge + (onLeft ? -6 : 6))
    .attr("y", 16)
    .attr("text-anchor", onLeft ? "end" : "start")
    .text(`99.9% within ${bound(marked)}`);
  return svg.node();
}
