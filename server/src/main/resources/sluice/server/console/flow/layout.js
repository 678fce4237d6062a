/** @file Decides where the picture's places, bands and labels go. */

/** @import { Band, Graph, Place } from "./graph.js" */

import { d3 } from "../libraries.js";

/**
 * @typedef {Place & { x: number, y: number, height: number, isEnd: boolean }} PlacedPlace
 * @typedef {Band & { path: string, width: number, labelX: number, labelY: number }} PlacedBand
 * @typedef {{ width: number, height: number, places: PlacedPlace[], bands: PlacedBand[] }} Layout
 */

/** @typedef {import("d3-sankey").SankeyGraph<Place, Band>} Arranged */

/** @type {() => import("d3-sankey").SankeyLayout<Arranged, Place, Band>} */
const sankey = d3.sankey;

export const PLACE_WIDTH = 10;
const LEAST_COLUMN = 215;
const GAP = 34;
const LABEL_HEIGHT = 16;
const LEVEL_RUN = 120;
const TOP = 30;
const FLOW_HEIGHT = 260;

/**
 * The picture is wider than the room if its columns need that.
 * @param {Graph} graph
 * @param {number} room
 * @returns {Layout}
 */
export function layOut(graph, room) {
  const most = d3.max(graph.bands, (band) => band.rows) ?? 0;
  /** @type {(width: number, height: number) => Arranged} */
  const arrange = (width, height) => {
    return sankey()
      .nodeId((place) => place.id)
      .nodeAlign(d3.sankeyCenter)
      .nodeSort(null)
      .nodeWidth(PLACE_WIDTH)
      .nodePadding(GAP)
      .extent([
        [1, TOP],
        [width, height - LABEL_HEIGHT],
      ])({
      nodes: graph.places.map((place) => ({ ...place })),
      links: graph.bands.map((band) => ({
        ...band,
        source: band.from,
        target: band.to,
        value: Math.max(band.rows, most / 200, 0.001),
      })),
    });
  };
  const columns = [...d3.group(arrange(room, FLOW_HEIGHT).nodes, (place) => place.x0).values()];
  const endLabels = Math.min(LEAST_COLUMN, 24 + 8 * (d3.max(graph.places, (place) => place.name.length) ?? 0));
  const width = Math.max(room, (columns.length - 1) * LEAST_COLUMN + endLabels);
  const height = TOP + (most > 0 ? FLOW_HEIGHT : GAP * 2) + GAP * (d3.max(columns, (column) => column.length) ?? 0);
  const { nodes, links } = arrange(width - endLabels, height);
  const bands = links.map((link) => ({
    ...link,
    path: curve(link),
    width: link.rows === 0 ? 1.5 : Math.max(2, link.width ?? 0),
    labelX: (typeof link.target === "object" ? (link.target.x0 ?? 0) : 0) - 8,
    labelY: (link.y1 ?? 0) - ((link.width ?? 0) < LABEL_HEIGHT ? (link.width ?? 0) / 2 + 9 : 0),
  }));
  spread(bands);
  return {
    width,
    height: Math.max(height, ...bands.map((band) => band.labelY + LABEL_HEIGHT)),
    bands,
    places: nodes.map((node) => ({
      ...node,
      x: node.x0 ?? 0,
      y: node.y0 ?? 0,
      height: Math.max(2, (node.y1 ?? 0) - (node.y0 ?? 0)),
      isEnd: !node.sourceLinks?.length,
    })),
  };
}

/**
 * A thin band that falls levels out early, so that its label can stand on it.
 * @param {Arranged["links"][number]} link
 */
function curve({ source, target, y0 = 0, y1 = 0, width = 0 }) {
  const [start, end] = [source, target].map((place) => (typeof place === "object" ? (place.x0 ?? 0) : 0));
  const level = width < GAP && y1 > y0 ? end - Math.min(LEVEL_RUN, (end - start) / 2) : end;
  const middle = (start + PLACE_WIDTH + level) / 2;
  return `M${start + PLACE_WIDTH},${y0} C${middle},${y0} ${middle},${y1} ${level},${y1} H${end}`;
}

/**
 * Moves labels down until none covers another.
 * @param {PlacedBand[]} bands
 */
function spread(bands) {
  for (const column of d3.group(bands, (band) => band.labelX).values()) {
    for (const [above, below] of d3.pairs(d3.sort(column, (band) => band.labelY))) {
      below.labelY = Math.max(below.labelY, above.labelY + LABEL_HEIGHT);
    }
  }
}
