/** @file Draws the flow. Elements stay from one drawing to the next, and so does the keyboard's focus. */

/** @import { Band, Graph, Place } from "./graph.js" */
/** @import { PlacedBand, PlacedPlace } from "./layout.js" */

import { element } from "../dom.js";
import * as format from "../format.js";
import { d3 } from "../libraries.js";
import { layOut, PLACE_WIDTH } from "./layout.js";

/** @typedef {import("d3").Selection<SVGGElement, undefined, null, undefined>} Layer */

const LONGEST_NAME = 24;
const LONGEST_TAG = 18;

export class Picture {
  root = element("div", "picture");
  #svg = d3.create("svg").attr("role", "group").attr("aria-label", "Where rows go");
  #bands = this.#svg.append("g");
  #labels = this.#svg.append("g").attr("aria-hidden", true);
  #places = this.#svg.append("g");
  /** @type {Graph} */
  #graph = { places: [], bands: [] };
  #chosen = "";
  #onChoice;

  /** @param {(chosen: Band | Place) => void} onChoice */
  constructor(onChoice) {
    this.#onChoice = onChoice;
    this.root.append(this.#svg.node() ?? "");
    addEventListener("resize", () => this.draw(this.#graph));
  }

  /** @param {string} id of a band or a place; empty for none */
  mark(id) {
    this.#chosen = id;
    this.draw(this.#graph);
  }

  /** @param {Graph} graph */
  draw(graph) {
    this.#graph = graph;
    if (graph.bands.length > 0 && this.root.isConnected) {
      const { width, height, places, bands } = layOut(graph, this.root.clientWidth);
      this.#svg.attr("width", width).attr("height", height);
      this.#drawBands(bands);
      this.#drawPlaces(places);
    }
  }

  /** @param {PlacedBand[]} bands */
  #drawBands(bands) {
    const groups = this.#buttons(this.#bands, bands, "band", ["path", "path"], describe);
    groups.classed("unused", (band) => band.rows === 0);
    // The first path is unseen, and gives a thin band enough to click on.
    groups
      .select("path")
      .attr("d", (band) => band.path)
      .attr("stroke-width", (band) => Math.max(band.width, 14));
    groups
      .select("path + path")
      .attr("d", (band) => band.path)
      .attr("stroke-width", (band) => band.width);
    const labels = keyed(this.#labels, bands, ["text"])
      .attr("class", (band) => `label ${band.tone}`)
      .on("click", (_, band) => this.#onChoice(band))
      .select("text")
      .attr("x", (band) => band.labelX)
      .attr("y", (band) => band.labelY);
    labels
      .selectAll("tspan")
      .data((band) => [
        shorten(band.label, LONGEST_TAG),
        format.count(band.rows),
        band.rate > 0 ? format.rate(band.rate) : "",
      ])
      .join("tspan")
      .attr("dx", (_, index) => (index > 0 ? 6 : 0))
      .text((text) => text);
  }

  /** @param {PlacedPlace[]} places */
  #drawPlaces(places) {
    const groups = this.#buttons(
      this.#places,
      places,
      "place",
      ["rect", "text"],
      (place) => `${place.kind} ${place.name} ${place.note}`,
    );
    groups.attr("data-kind", (place) => place.kind).classed("stopped", (place) => place.note !== "");
    groups
      .select("rect")
      .attr("x", (place) => place.x)
      .attr("y", (place) => place.y)
      .attr("rx", 2)
      .attr("width", PLACE_WIDTH)
      .attr("height", (place) => place.height);
    groups
      .select("text")
      .attr("x", (place) => place.x + (place.isEnd ? PLACE_WIDTH + 7 : 0))
      .attr("y", (place) => place.y + (place.isEnd ? place.height / 2 : -12))
      .text((place) => shorten(place.name, LONGEST_NAME) + (place.note && ` (${place.note})`));
  }

  /**
   * @template {PlacedBand | PlacedPlace} T
   * @param {Layer} layer
   * @param {T[]} items
   * @param {string} className
   * @param {string[]} parts
   * @param {(item: T) => string} title
   */
  #buttons(layer, items, className, parts, title) {
    const groups = keyed(layer, items, ["title", ...parts])
      .attr("class", (item) => `${className} ${item.tone}`)
      .attr("role", "button")
      .attr("tabindex", 0)
      .attr("aria-pressed", (item) => item.id === this.#chosen)
      .on("click", (_, item) => this.#onChoice(item))
      .on("keydown", (/** @type {KeyboardEvent} */ event, item) => {
        if (event.key === "Enter" || event.key === " ") {
          event.preventDefault();
          this.#onChoice(item);
        }
      });
    groups.select("title").text(title);
    return groups;
  }
}

/**
 * A group for each item, with children of these tags.
 * @template {{ id: string }} T
 * @param {Layer} layer
 * @param {T[]} items
 * @param {string[]} parts
 */
function keyed(layer, items, parts) {
  /** @type {import("d3").Selection<SVGGElement, T, SVGGElement, undefined>} */
  const groups = layer.selectAll("g");
  return groups
    .data(items, (item) => item.id)
    .join((added) => added.append("g").call((group) => parts.forEach((part) => group.append(part))));
}

/** @param {Band} band */
function describe({ query, relation, label, rows, line }) {
  const path = line ? `${query} → ${relation || "not stored"}` : `${relation} → ${query}`;
  return `${path}, ${label}${line?.source ? ` from ${line.input}` : ""}: ${format.rows(rows)}`;
}

/**
 * @param {string} text
 * @param {number} length
 */
function shorten(text, length) {
  return text.length > length ? `${text.slice(0, length - 1)}…` : text;
}
