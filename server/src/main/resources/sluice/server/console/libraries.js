/** @file The libraries, which the page loads as plain scripts. */

/** @typedef {{ d3: typeof import("d3") & typeof import("d3-sankey"), CodeMirror: typeof import("codemirror") }} Loaded */

export const { d3, CodeMirror } = /** @type {Loaded} */ (/** @type {unknown} */ (window));
