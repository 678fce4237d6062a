/** @file The streams page: each one's watermark, what holds it back, and how far behind its rows arrive. */

/** @import { Stream } from "../overview.js" */
/** @import { Offer } from "../starter.js" */
/** @import { Bucket } from "./histogram.js" */

import { button, element, figure, fill, refill } from "../dom.js";
import * as format from "../format.js";
import { LatestRows } from "../latest.js";
import { d3 } from "../libraries.js";
import { DEAD_LETTERS, loadOverview } from "../overview.js";
import { starter } from "../starter.js";
import { latenessReport, loadLateness } from "./lateness.js";

const PADDING = 20;

export class StreamsPage {
  title = "Streams";
  root = element("div", "");
  #list = element("div", { className: "card choices", role: "group", ariaLabel: "Streams" });
  #facts = element("section", "card");
  #report = element("div", "report");
  #lateness = element(
    "section",
    "card",
    element("div", "bar", element("h2", "", "How far behind rows arrive")),
    this.#report,
  );
  #latest;
  #full;
  #empty;
  /** @type {Stream[]} */
  #streams = [];
  /** @type {Map<string, Bucket[]>} */
  #buckets = new Map();
  #chosen = "";

  /** @param {Offer} offer */
  constructor(offer) {
    this.#latest = new LatestRows(offer);
    const details = element("div", "stack", this.#facts, this.#lateness, element("section", "card", this.#latest.root));
    this.#full = element("div", "split", this.#list, details);
    this.#empty = starter("There are no streams yet", offer);
  }

  /** @param {AbortSignal} signal */
  async refresh(signal) {
    const streams = (await loadOverview(signal)).streams.filter(({ name, rows }) => name !== DEAD_LETTERS || rows > 0);
    this.#streams = d3.sort(streams, ({ facts }) => !facts.delay);
    const shown = streams.length > 0 ? this.#full : this.#empty;
    if (this.root.firstChild !== shown) {
      fill(this.root, shown);
    }
    if (!this.#stream()) {
      this.#choose(this.#streams.at(0)?.name ?? "");
    }
    this.#draw();
    const stream = this.#stream();
    if (stream?.facts.delay) {
      this.#buckets.set(stream.facts.oid, await loadLateness(stream, signal));
      this.#draw();
    }
  }

  #stream = () => this.#streams.find(({ name }) => name === this.#chosen);

  /** @param {string} name */
  #choose(name) {
    this.#chosen = name;
    if (name) {
      this.#latest.show({ relation: name, stream: this.#stream });
    }
    this.#draw();
  }

  #draw() {
    this.#drawList();
    const stream = this.#stream();
    if (stream) {
      refill(this.#facts, ...describe(stream));
      this.#lateness.hidden = !stream.facts.delay;
      const buckets = this.#buckets.get(stream.facts.oid);
      const width = this.#report.clientWidth - 2 * PADDING;
      refill(
        this.#report,
        ...(buckets ? latenessReport(stream, buckets, width) : [element("p", "muted note", "Counting…")]),
      );
    }
  }

  /** The buttons stay, so that the keyboard's focus does. */
  #drawList() {
    /** @type {import("d3").Selection<HTMLButtonElement, Stream, HTMLDivElement, unknown>} */
    const buttons = d3.select(this.#list).selectAll("button");
    buttons
      .data(this.#streams, ({ name }) => name)
      .join((added) => added.append(({ name }) => button(name, () => this.#choose(name))))
      .attr("aria-pressed", ({ name }) => name === this.#chosen)
      .attr("data-note", ({ rows }) => format.count(rows));
  }
}

/** @param {Stream} stream */
function describe({ name, rows, rate, facts }) {
  const timing = !facts.event_time
    ? "This stream has no event time."
    : facts.delay
      ? `the latest ${facts.event_time}, less ${format.span(Number(facts.seconds))}`
      : `of ${facts.event_time}, inherited`;
  const topic =
    facts.topic && element("span", `chip ${facts.error ? "error" : "good"}`, `${facts.topic}: ${facts.status}`);
  return [
    element("div", "bar", element("h1", "", name), topic),
    facts.error && element("p", "bad note", facts.error),
    element(
      "div",
      "figures small",
      figure("Rows", format.count(rows), format.rate(rate)),
      figure("Watermark", facts.watermark || "none", timing),
      facts.held_back_by && figure("Held back by", facts.held_back_by, "", "wordy"),
      facts.lag && figure("Left in the topic", format.count(Number(facts.lag)), ""),
    ),
  ];
}
