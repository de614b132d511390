// Builds and updates elements. A string always becomes a text node, so nobody's text can become markup.

/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>} Attributes */

/**
 * @param {Content} content
 * @returns {Node[]}
 */
function nodesOf(content) {
  if (Array.isArray(content)) return content.flatMap(nodesOf);
  if (content === false || content === null || content === undefined || content === "") return [];
  return [content instanceof Node ? content : document.createTextNode(String(content))];
}

/**
 * @template {HTMLElement | SVGElement} E
 * @param {E} element
 * @param {Attributes} attributes
 * @param {Content} content
 */
function fill(element, attributes, content) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") Object.assign(element, { [name]: value });
    else if (value === true) element.setAttribute(name, "");
    else if (value !== false && value !== null && value !== undefined) setAttribute(element, name, String(value));
  }
  element.append(...nodesOf(content));
  return element;
}

/**
 * The content security policy forbids the style attribute, but not the property.
 * @param {HTMLElement | SVGElement} element
 * @param {string} name
 * @param {string} value
 */
function setAttribute(element, name, value) {
  if (name === "style") element.style.cssText = value;
  else element.setAttribute(name, value);
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Content[]} content
 */
export function h(tag, attributes = {}, ...content) {
  return fill(document.createElement(tag), attributes, content);
}

/**
 * @param {keyof SVGElementTagNameMap} tag
 * @param {Attributes} attributes
 * @param {Content[]} content
 */
export function svg(tag, attributes, ...content) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, content);
}

/**
 * @param {Element} parent
 * @param {Content[]} content
 */
export function replace(parent, ...content) {
  parent.replaceChildren(...nodesOf(content));
}

/**
 * Like replace(), but keeps each node that can stay, and with it the focus and the selection. Nodes are matched by
 * `data-key`, or else in order. Of handlers, only `onclick` is carried over.
 * @param {HTMLElement} parent
 * @param {Content[]} content
 */
export function update(parent, ...content) {
  const focused = parent.contains(document.activeElement);
  updateChildren(parent, nodesOf(content));
  if (focused && !parent.contains(document.activeElement)) {
    parent.tabIndex = -1;
    parent.focus({ preventScroll: true });
  }
}

/** @param {Node} node */
function keyOf(node) {
  return `${node.nodeName} ${node instanceof Element ? node.getAttribute("data-key") : ""}`;
}

/**
 * @param {Node} parent
 * @param {Node[]} wanted
 */
function updateChildren(parent, wanted) {
  /** @type {Map<string, ChildNode[]>} */
  const spare = new Map();
  for (const node of parent.childNodes) spare.set(keyOf(node), [...(spare.get(keyOf(node)) ?? []), node]);
  const kept = wanted.map((node) => spare.get(keyOf(node))?.shift());
  for (const node of [...spare.values()].flat()) node.remove();

  let place = parent.firstChild;
  wanted.forEach((node, index) => {
    const old = kept[index];
    if (old) updateNode(old, node);
    if (old && old === place) place = old.nextSibling;
    else parent.insertBefore(old ?? node, place);
  });
}

/**
 * @param {Node} old
 * @param {Node} wanted
 */
function updateNode(old, wanted) {
  if (!(wanted instanceof Element)) {
    if (old.nodeValue !== wanted.nodeValue) old.nodeValue = wanted.nodeValue;
    return;
  }
  const element = /** @type {HTMLElement} */ (old);
  for (const name of element.getAttributeNames()) {
    // The reader decides whether details are open.
    if (name !== "open" && !wanted.hasAttribute(name)) element.removeAttribute(name);
  }
  for (const { name, value } of wanted.attributes) {
    if (element.getAttribute(name) !== value) setAttribute(element, name, value);
  }
  element.onclick = /** @type {HTMLElement} */ (wanted).onclick;
  updateChildren(element, [...wanted.childNodes]);
}
