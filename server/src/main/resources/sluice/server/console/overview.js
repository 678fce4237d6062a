/** @file What the system tables say now, and how fast their counts are moving. */

import { records, select } from "./api.js";

/**
 * Relations go by their names as SQL writes them.
 * @typedef {{ query: string, input: string, outcome: string, source: string, destination: string, copied: boolean,
 *   rows: number, rate: number }} Line
 * @typedef {{ name: string, rows: number, written: number, rate: number, facts: Record<string, string> }} Stream
 * @typedef {{ lines: Line[], outputs: Record<string, string>[], queries: Record<string, string>[], streams: Stream[] }} Overview
 */

export const DEAD_LETTERS = "sluice.dead_letters";

const RATE_MILLIS = 10_000;
const SQL = `
  SELECT query, input, outcome, copied, rows, source_oid::regclass AS source, destination_oid::regclass AS target
  FROM sluice.flows;
  SELECT query, tag, destination_oid::regclass AS target FROM sluice.outputs;
  SELECT name, status, lag, state_bytes, watermark, waiting_for, error, definition FROM sluice.queries ORDER BY name;
  SELECT oid::regclass AS relation, extract(epoch FROM delay) AS seconds, * FROM sluice.streams ORDER BY name`;

/** @type {{ time: number, counts: Map<string, number> }[]} */
const samples = [];

/**
 * @param {AbortSignal} signal
 * @returns {Promise<Overview>}
 */
export async function loadOverview(signal) {
  const time = performance.now();
  const [flows, outputs, queries, streams] = (await select(SQL, signal)).map(records);
  const rateOf = startSample(time);
  return {
    outputs,
    queries,
    lines: flows.map(({ query, input, outcome, source, target, copied, rows }) => ({
      query,
      input,
      outcome,
      source,
      destination: target,
      copied: copied === "t",
      rows: Number(rows),
      rate: rateOf(JSON.stringify([query, input, outcome, target, copied]), Number(rows)),
    })),
    streams: streams.map((facts) => ({
      name: facts.relation,
      rows: Number(facts.rows),
      written: Number(facts.next_offset),
      rate: rateOf(facts.oid, Number(facts.next_offset)),
      facts,
    })),
  };
}

/**
 * Gives a function that notes a count, and returns how much it has grown in a second, of late.
 * @param {number} time
 * @returns {(key: string, count: number) => number}
 */
function startSample(time) {
  while (samples.length > 1 && time - samples[0].time > RATE_MILLIS) {
    samples.shift();
  }
  const oldest = samples.at(0);
  const counts = new Map();
  samples.push({ time, counts });
  return (key, count) => {
    counts.set(key, count);
    return oldest ? Math.max(0, ((count - (oldest.counts.get(key) ?? 0)) * 1000) / (time - oldest.time)) : 0;
  };
}
