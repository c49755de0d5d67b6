/** The report's tables and equations, as elements. The server escapes users' text; this is a second guard. */

const TAGS = new Set([
  ..."h2 h3 p div dl dt dd ul li sub sup table thead tbody tfoot tr th td".split(" "),
  ..."math mrow mi mn mo mtext mspace mfrac msub msubsup".split(" "),
]);
const ATTRIBUTES = ["class", "displaystyle", "stretchy", "largeop", "form", "mathvariant", "width"];

/**
 * Only the elements and attributes that the report uses are built. Anything else becomes its text.
 * @param {string} markup
 */
export function fromMarkup(markup) {
  const parsed = new DOMParser().parseFromString(markup, "text/html");
  const fragment = document.createDocumentFragment();
  fragment.append(...[...parsed.body.childNodes].map(rebuilt));
  return fragment;
}

/**
 * @param {Node} node
 * @returns {Node | string}
 */
function rebuilt(node) {
  if (!(node instanceof Element) || !TAGS.has(node.localName)) {
    return node.textContent ?? "";
  }
  const element = document.createElementNS(node.namespaceURI, node.localName);
  for (const name of ATTRIBUTES.filter((each) => node.hasAttribute(each))) {
    element.setAttribute(name, node.getAttribute(name) ?? "");
  }
  element.append(...[...node.childNodes].map(rebuilt));
  return element;
}
