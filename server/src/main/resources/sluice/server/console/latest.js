/** @file The latest rows of a relation, with its errors grouped by code and message. */

/** @import { Result } from "./api.js" */
/** @import { Line, Stream } from "./overview.js" */
/** @import { Offer } from "./starter.js" */

import { literal, reason, select } from "./api.js";
import { download } from "./csv.js";
import { button, element, fill } from "./dom.js";
import * as format from "./format.js";
import { Grid } from "./grid.js";
import { DEAD_LETTERS } from "./overview.js";

/** @typedef {{ relation: string, stream: () => Stream | undefined, line?: Line }} Subject a line picks its dead letters */

const SHOWN = 100;
const GROUPED = 100_000;
const GROUPS = 20;

export class LatestRows {
  root = element("div", "latest");
  #loading = new AbortController();
  #offer;

  /** @param {Offer} offer */
  constructor(offer) {
    this.#offer = offer;
  }

  stop() {
    this.#loading.abort();
  }

  /** @param {Subject} subject */
  show(subject) {
    const body = element(
      "div",
      "",
      element("p", "muted note", "Reading, once any query that writes it has caught up…"),
    );
    const { relation } = subject;
    /** @type {Result} */
    let shown = { columns: [], rows: [] };
    const load = async () => {
      this.stop();
      const { signal } = (this.#loading = new AbortController());
      try {
        const [rows] = await select(rowsSql(subject), signal);
        const grouping = errorsSql(subject, rows);
        const [errors] = grouping ? await select(grouping, signal) : [];
        shown = rows;
        fill(
          body,
          errors?.rows.length > 0 && errorList(errors, subject),
          rows.rows.length > 0
            ? new Grid(rows, `Rows of ${relation}`).root
            : element("p", "muted note", "It holds no rows now."),
        );
      } catch (failure) {
        if (!signal.aborted) {
          fill(body, element("p", "bad note", reason(failure)));
        }
      }
    };
    const actions = element(
      "div",
      "actions",
      button("Refresh", load),
      button("Follow live", () => this.#offer(`SUBSCRIBE ${relation} WITH (snapshot = false);`, true)),
      button("Query", () => this.#offer(`SELECT * FROM ${relation} LIMIT ${SHOWN};`, true)),
      button("Download CSV", () => download(shown, relation)),
    );
    fill(
      this.root,
      element("div", "bar", element("h3", "", subject.stream() ? "Latest rows" : `Up to ${SHOWN} rows`), actions),
      body,
    );
    load();
  }
}

/** @param {Subject} subject */
function rowsSql(subject) {
  const order = subject.stream() ? `WHERE ${recent(subject, SHOWN)} ORDER BY _offset DESC` : "";
  return `SELECT * FROM ${subject.relation} ${order} LIMIT ${SHOWN}`;
}

/**
 * @param {Subject} subject
 * @param {Result} rows
 */
function errorsSql(subject, { columns }) {
  const names = subject.relation === DEAD_LETTERS ? ["code", "error"] : ["_code", "_error"];
  return names.every((name) => columns.some((column) => column.name === name))
    ? `SELECT ${names}, count(*), sum(count(*)) OVER () FROM ${subject.relation}
       WHERE ${names[0]} IS NOT NULL AND ${recent(subject, GROUPED)} GROUP BY 1, 2 ORDER BY 3 DESC, 1, 2 LIMIT ${GROUPS}`
    : "";
}

/**
 * A bound on the offset spares the server a scan of the whole stream. The letters of one query may lie anywhere.
 * @param {Subject} subject
 * @param {number} count
 */
function recent({ relation, stream, line }, count) {
  if (relation === DEAD_LETTERS) {
    return line
      ? `query = ${literal(line.query)} AND input = ${literal(line.input)} AND tag = ${literal(line.outcome)}`
      : "true";
  }
  const written = stream()?.written;
  return written === undefined ? "true" : `_offset >= ${written - count}`;
}

/**
 * @param {Result} errors
 * @param {Subject} subject
 */
function errorList({ rows }, { relation, stream }) {
  const partly = relation !== DEAD_LETTERS && (stream()?.rows ?? 0) > GROUPED;
  return element(
    "div",
    "errors",
    element(
      "h4",
      "",
      `${rows.length < GROUPS ? "Errors" : "Commonest errors"} by code and message${partly ? `, in the latest ${format.rows(GROUPED)}` : ""}`,
    ),
    element(
      "ul",
      "",
      ...rows.map(([code, message, count, total]) =>
        element(
          "li",
          "",
          element("code", "", code),
          element("span", "", message),
          element("strong", "", format.count(Number(count))),
          element("meter", { value: Number(count) / Number(total), ariaLabel: "Share of the errors" }),
        ),
      ),
    ),
  );
}
