/** @file The flow page: the totals, the picture, and the state of each query. */

/** @import { Overview } from "../overview.js" */
/** @import { Offer } from "../starter.js" */
/** @import { Band } from "./graph.js" */

import { element, figure, fill, refill } from "../dom.js";
import * as format from "../format.js";
import { d3 } from "../libraries.js";
import { loadOverview } from "../overview.js";
import { starter } from "../starter.js";
import { Detail } from "./detail.js";
import { buildGraph } from "./graph.js";
import { Picture } from "./picture.js";

export class FlowPage {
  title = "Flow";
  root = element("div", "stack");
  #totals = element("section", { className: "figures card", ariaLabel: "Totals" });
  #queries = element("div", "");
  #picture;
  #full;
  #empty;
  /** @type {Overview | undefined} */
  #overview;

  /** @param {Offer} offer */
  constructor(offer) {
    const detail = new Detail(offer, () => this.#picture.mark(""));
    this.#picture = new Picture((chosen) => {
      this.#picture.mark(chosen.id);
      detail.show(chosen, () => this.#overview);
    });
    const remark = element("span", "muted", "Each band is as wide as its rows. Click one to see them.");
    this.#full = [
      this.#totals,
      element("section", "card", element("div", "bar", element("h1", "", "Where rows go"), remark), this.#picture.root),
      detail.root,
      element("section", "card", element("div", "bar", element("h2", "", "Queries")), this.#queries),
    ];
    this.#empty = [starter("No query is running yet", offer)];
  }

  /** @param {AbortSignal} signal */
  async refresh(signal) {
    this.#overview = await loadOverview(signal);
    const { queries } = this.#overview;
    const parts = queries.length > 0 ? this.#full : this.#empty;
    if (this.root.firstChild !== parts[0]) {
      fill(this.root, ...parts);
    }
    const graph = buildGraph(this.#overview);
    this.#picture.draw(graph);
    refill(this.#totals, ...totals(graph.bands, queries));
    refill(this.#queries, queryTable(queries));
  }
}

/**
 * @param {Band[]} bands
 * @param {Overview["queries"]} queries
 */
function totals(bands, queries) {
  const written = new Set(bands.map((band) => band.to));
  const stopped = queries.filter(({ status }) => status !== "running").length;
  const lag = d3.sum(queries, (query) => Number(query.lag));
  /** @type {(name: string, tone: string, counted: Band[]) => HTMLElement} */
  const total = (name, tone, counted) =>
    figure(
      name,
      format.count(d3.sum(counted, (band) => band.rows)),
      format.rate(d3.sum(counted, (band) => band.rate)),
      tone,
    );
  /** @type {(name: string, tone: string) => HTMLElement} */
  const byTone = (name, tone) =>
    total(
      name,
      tone,
      bands.filter((band) => band.tone === tone),
    );
  return [
    total(
      "Read from sources",
      "kept",
      bands.filter((band) => !written.has(band.from)),
    ),
    byTone("Late", "late"),
    byTone("Errors", "error"),
    byTone("Other side outputs", "side"),
    byTone("Filtered", "filtered"),
    figure(
      "Queries’ lag",
      format.count(lag),
      stopped > 0 ? `${stopped} of ${queries.length} not running` : "all are running",
      stopped > 0 ? "alarm" : "",
    ),
  ];
}

/** @param {Overview["queries"]} queries */
function queryTable(queries) {
  const headings = ["Query", "Status", "Lag", "State", "Watermark", "Waiting for"];
  const head = element(
    "tr",
    "",
    ...headings.map((name) => element("th", name === "Lag" || name === "State" ? "number" : "", name)),
  );
  const lines = queries.map((query) =>
    element(
      "tr",
      "",
      element("td", "strong", query.name),
      element(
        "td",
        "",
        element("span", `chip ${query.status === "running" ? "good" : query.error ? "error" : "late"}`, query.status),
      ),
      element("td", "number", format.count(Number(query.lag))),
      element("td", "number", format.bytes(Number(query.state_bytes))),
      element("td", "", query.watermark || "–"),
      element("td", `prose ${query.error ? "bad" : "muted"}`, query.error || query.waiting_for || "–"),
    ),
  );
  return element("div", "grid plain", element("table", "", element("thead", "", head), element("tbody", "", ...lines)));
}
