/** @file Turns the ledger into the places and bands of the picture. */

/** @import { Line, Overview } from "../overview.js" */

import { d3 } from "../libraries.js";
import { DEAD_LETTERS } from "../overview.js";

/**
 * @typedef {"kept" | "side" | "late" | "error" | "filtered"} Tone
 * @typedef {{ id: string, name: string, kind: "relation" | "query" | "filtered", tone: Tone, note: string }} Place
 * @typedef {{ id: string, from: string, to: string, label: string, tone: Tone, query: string, relation: string,
 *   rows: number, rate: number, line?: Line }} Band a band without a line of the ledger is all that a query reads
 * @typedef {{ places: Place[], bands: Band[] }} Graph
 */

/** @type {Map<string, Tone>} */
const TONES = new Map([
  ["kept", "kept"],
  ["filtered", "filtered"],
  ["late", "late"],
  ["error", "error"],
]);

/**
 * Each query's main output comes first, and what it only reads comes last, which keeps bands from crossing.
 * @param {Overview} overview
 * @returns {Graph}
 */
export function buildGraph({ lines, outputs, queries }) {
  /** @type {Map<string, Place>} */
  const places = new Map();
  /** @type {(kind: Place["kind"], name: string, tone: Tone, of?: string) => string} */
  const place = (kind, name, tone, of = "") => {
    const id = JSON.stringify([kind, name, of]);
    const status = kind === "query" ? queries.find((query) => query.name === name)?.status : undefined;
    places.set(id, places.get(id) ?? { id, name, kind, tone, note: status === "running" ? "" : (status ?? "") });
    return id;
  };
  const afterLetters = downstream(DEAD_LETTERS, lines);
  const drawn = [...lines.filter((line) => leaves(line, lines)), ...unused(outputs, lines)];
  const leaving = d3
    .sort(
      drawn,
      (line) => line.query,
      (line) => line.outcome !== "kept",
    )
    .map((line) => {
      const { query, input, outcome, destination, copied, rows, rate } = line;
      const tone = TONES.get(outcome) ?? "side";
      // Letters that letters cause get a place of their own, since the picture can have no loop.
      const apart = !destination || (destination === DEAD_LETTERS && afterLetters.has(query)) ? query : "";
      const to = destination
        ? place("relation", destination, tone, apart)
        : place("filtered", "not stored", tone, apart);
      const label = (input === "result" && outcome === "kept" ? "results" : outcome) + (copied ? " (copy)" : "");
      const id = JSON.stringify([query, input, outcome, destination, copied]);
      return {
        id,
        from: place("query", query, "kept"),
        to,
        label,
        tone,
        query,
        relation: destination,
        rows,
        rate,
        line,
      };
    });
  /** @type {Map<string, Band>} */
  const entering = new Map();
  for (const { query, input, source, copied, rows, rate } of lines) {
    if (source && !copied) {
      const id = JSON.stringify([query, input]);
      const [from, to] = [place("relation", source, "kept"), place("query", query, "kept")];
      const sum = entering.get(id) ?? { rows: 0, rate: 0 };
      entering.set(id, {
        id,
        from,
        to,
        label: "read",
        tone: "kept",
        query,
        relation: source,
        rows: sum.rows + rows,
        rate: sum.rate + rate,
      });
    }
  }
  return { places: [...places.values()], bands: [...entering.values(), ...leaving] };
}

/**
 * Rows that are kept for an aggregate, a join or a function end there, and its results leave in their place.
 * @param {Line} line
 * @param {Line[]} lines
 */
function leaves(line, lines) {
  return (
    line.outcome !== "kept" ||
    line.input === "result" ||
    !lines.some((other) => other.query === line.query && other.input === "result" && other.outcome === "kept")
  );
}

/**
 * The side outputs that have had no row, and so have no line.
 * @param {Overview["outputs"]} outputs
 * @param {Line[]} lines
 * @returns {Line[]}
 */
function unused(outputs, lines) {
  return outputs
    .filter(
      ({ query, tag, target }) =>
        tag && !lines.some((line) => line.query === query && line.outcome === tag && line.destination === target),
    )
    .map(({ query, tag, target }) => ({
      query,
      input: "",
      outcome: tag,
      source: "",
      destination: target,
      copied: false,
      rows: 0,
      rate: 0,
    }));
}

/**
 * The queries that a relation's rows reach.
 * @param {string} relation
 * @param {Line[]} lines
 */
function downstream(relation, lines) {
  const relations = new Set([relation]);
  /** @type {Set<string>} */
  const queries = new Set();
  for (const reached of relations) {
    lines.filter((line) => line.source === reached).forEach((line) => queries.add(line.query));
    lines
      .filter((line) => queries.has(line.query) && line.destination)
      .forEach((line) => relations.add(line.destination));
  }
  return queries;
}
