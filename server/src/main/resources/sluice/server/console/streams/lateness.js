/** @file Answers "what delay would have kept 99.9% of this stream's rows?". */

/** @import { Stream } from "../overview.js" */
/** @import { Bucket } from "./histogram.js" */

import { literal, records, select } from "../api.js";
import { element, figure } from "../dom.js";
import * as format from "../format.js";
import { d3 } from "../libraries.js";
import { bound, histogram } from "./histogram.js";

/**
 * @param {Stream} stream
 * @param {AbortSignal} signal
 * @returns {Promise<Bucket[]>}
 */
export async function loadLateness({ facts }, signal) {
  const [result] = await select(
    `SELECT extract(epoch FROM delay) AS seconds, rows, late, kept FROM sluice.lateness
     WHERE stream = ${literal(facts.name)} ORDER BY delay`,
    signal,
  );
  return records(result).map(({ seconds, rows, late, kept }) => ({
    seconds: seconds ? Number(seconds) : Infinity,
    rows: Number(rows),
    late: Number(late),
    kept: Number(kept),
  }));
}

/**
 * @param {Stream} stream
 * @param {Bucket[]} buckets
 * @param {number} width
 */
export function latenessReport({ name, facts }, buckets, width) {
  if (buckets.length === 0) {
    return [
      element(
        "p",
        "muted note",
        "No row has arrived yet. Send some with ",
        element("code", "", `INSERT INTO ${name} VALUES …`),
      ),
    ];
  }
  /** @param {number} share */
  const keeping = (share) => buckets.find(({ kept }) => kept >= share) ?? buckets[buckets.length - 1];
  const total = d3.sum(buckets, ({ rows }) => rows);
  const late = d3.sum(buckets, (bucket) => bucket.late);
  const answer = element(
    "p",
    "answer",
    "A delay of ",
    element("strong", "", bound(keeping(0.999))),
    ` would have kept 99.9% of ${format.rows(total)}. With the present ${format.span(Number(facts.seconds))}, `,
    element("strong", "", late > 0 ? `${format.count(late)} (${format.share(late, total)})` : "none"),
    " came behind the watermark.",
  );
  const legend = element(
    "p",
    "legend muted",
    element("span", "kept", "on time"),
    element("span", "late", "behind the watermark"),
    "Each bar holds the rows that were up to that far behind the latest row before them.",
  );
  const delays = [0.5, 0.9, 0.99, 0.999, 1].map((share) =>
    figure(`To keep ${format.share(share, 1)}`, bound(keeping(share)), ""),
  );
  return [answer, histogram(buckets, keeping(0.999), width), legend, element("div", "figures small", ...delays)];
}
