/* Everything on the page is built here, from elements and text nodes. No string is ever parsed as markup. */

export type Child = Node | string | false | undefined;
type Attributes = Record<string, string | number | boolean | undefined>;

function build<E extends Element>(element: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) element.setAttribute(name, value === true ? '' : `${value}`);
  }
  element.append(...children.filter((child) => child !== undefined && child !== false));
  return element;
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return build(document.createElement(tag), attributes, children);
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): SVGElementTagNameMap[Tag] {
  return build(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

const keyOf = (node: Node): string | null => (node instanceof Element ? node.getAttribute('data-key') : null);

/**
 * Makes the element's children equal to these, changing only what differs, so that a live update keeps the
 * focus, the selection and the scroll position. Children are matched by `data-key`, or else by place, and
 * must have no listeners of their own.
 */
export function patch(parent: Element, ...children: Child[]): void {
  const wanted = [...html('div', {}, ...children).childNodes];
  const wantedKeys = new Set(wanted.map(keyOf));
  const keyed = new Map<string | null, ChildNode>();
  for (const old of [...parent.childNodes]) {
    if (keyOf(old) === null) continue;
    if (wantedKeys.has(keyOf(old))) keyed.set(keyOf(old), old);
    else old.remove();
  }

  let next = parent.firstChild;
  for (const node of wanted) {
    const isAlike = next && next.nodeName === node.nodeName && keyOf(next) === keyOf(node);
    const kept = isAlike ? next! : (keyed.get(keyOf(node)) ?? node);
    if (kept === next) next = next.nextSibling;
    else parent.insertBefore(kept, next);
    if (!kept.isEqualNode(node)) copyInto(kept, node);
  }
  while (parent.childNodes.length > wanted.length) parent.lastChild!.remove();
}

function copyInto(old: Node, node: Node): void {
  if (!(old instanceof Element && node instanceof Element)) {
    old.nodeValue = node.nodeValue;
    return;
  }
  for (const name of old.getAttributeNames()) if (!node.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of node.attributes) old.setAttribute(name, value);
  patch(old, ...node.childNodes);
}
