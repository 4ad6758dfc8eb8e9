// Making elements. Strings only ever become text nodes, so nothing in a file can turn into markup.

/** @typedef {Record<string, string | number>} Attributes */

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes
 * @param {Phrase} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  for (const child of children) element.append(child);
  return element;
}

/** @param {string} tag @param {Attributes} [attributes] @param {Phrase} [children] */
function html(tag, attributes = {}, children = []) {
  return fill(document.createElement(tag), attributes, children);
}

/** @param {string} tag @param {Attributes} [attributes] @param {Phrase} [children] */
function svg(tag, attributes = {}, children = []) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @param {string} id */
function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no element "${id}"`);
  return element;
}

/** @param {string} id @param {Phrase} children @param {Attributes} [attributes] */
function replaceContent(id, children, attributes = {}) {
  byId(id).replaceChildren();
  return fill(byId(id), attributes, children);
}

/**
 * Scrolls a panel, and never the page, as little as shows one of its parts.
 * @param {HTMLElement} panel @param {HTMLElement} part
 * @param {number} covered How much of the panel's top is under a heading.
 */
function scrollWithin(panel, part, covered) {
  const { top, height } = part.getBoundingClientRect();
  const place = top - panel.getBoundingClientRect().top - panel.clientTop + panel.scrollTop;
  const lowest = place + height - panel.clientHeight;
  panel.scrollTop = Math.min(place - covered, Math.max(lowest, panel.scrollTop));
}

/** @param {Phrase} items @returns {Phrase} */
function withCommas(items) {
  return items.flatMap((item, index) => (index === 0 ? [item] : [", ", item]));
}
