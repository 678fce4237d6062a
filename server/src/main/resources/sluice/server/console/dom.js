/** @file Makes elements. Strings only ever become text nodes, so no row or name is read as markup. */

/** @typedef {Node | string | null | undefined | false} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]> | string} properties or just the class
 * @param {...Child} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties, ...children) {
  const made = document.createElement(tag);
  Object.assign(made, typeof properties === "string" ? { className: properties } : properties);
  fill(made, ...children);
  return made;
}

/**
 * @param {Element} parent
 * @param {...Child} children
 */
export function fill(parent, ...children) {
  parent.replaceChildren(...children.flatMap((child) => (child ? [child] : [])));
}

/**
 * Fills an element that is drawn again and again, unless nothing has changed or some of its text is selected.
 * @param {Element} parent
 * @param {...Child} children
 */
export function refill(parent, ...children) {
  const next = /** @type {Element} */ (parent.cloneNode());
  fill(next, ...children);
  const selection = getSelection();
  if (!next.isEqualNode(parent) && !(selection?.isCollapsed === false && parent.contains(selection.anchorNode))) {
    const scrolled = parent.firstElementChild?.scrollLeft ?? 0;
    parent.replaceChildren(...next.childNodes);
    parent.firstElementChild?.scrollTo({ left: scrolled });
  }
}

/**
 * @param {string} label
 * @param {() => void} onclick
 * @param {string} [className]
 */
export function button(label, onclick, className = "") {
  return element("button", { type: "button", className, onclick }, label);
}

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function byId(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) {
    throw new Error(`The page has no #${id}`);
  }
  return found;
}

/**
 * A large figure, with its name and a remark.
 * @param {string} name
 * @param {string} value
 * @param {string} remark
 * @param {string} [tone]
 */
export function figure(name, value, remark, tone = "") {
  return element(
    "div",
    `figure ${tone}`,
    element("span", "name", name),
    element("strong", "", value),
    element("span", "muted", remark),
  );
}

/**
 * @param {string} title
 * @param {...Child} rest
 */
export function emptyState(title, ...rest) {
  return element("div", "empty", element("h2", "", title), ...rest);
}
