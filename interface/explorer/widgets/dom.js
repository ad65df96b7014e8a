// Making and finding elements. Text only ever enters the page as text nodes.

/** @import { Word } from "../maths/lcs.js" */
/** @typedef {Record<string, string | number>} Attributes */
/** @typedef {Node | string | number} Child */

/** @type {<E extends Element>(element: E, attributes: Attributes, children: Child[]) => E} */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.append(...children.map((child) => typeof child === "number" ? `${child}` : child));
  return element;
}

/** @type {(tag: string, attributes?: Attributes, ...children: Child[]) => HTMLElement} */
export const html = (tag, attributes = {}, ...children) =>
  filled(
    document.createElement(tag),
    tag === "input" ? { autocomplete: "off", ...attributes } : attributes,
    children,
  );

/** @type {(tag: string, attributes?: Attributes, ...children: Child[]) => SVGElement} */
export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @type {(id: string) => HTMLElement} */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element;
}

/** @type {(id: string) => HTMLInputElement} */
export const field = (id) => /** @type {HTMLInputElement} */ (byId(id));

/** @type {(id: string, ...children: (Node | string)[]) => void} */
export const put = (id, ...children) => byId(id).replaceChildren(...children);

/** @type {(event: string, ids: string[], act: () => void) => void} */
export const on = (event, ids, act) =>
  ids.forEach((id) => byId(id).addEventListener(event, () => act()));

/** @type {(label: string, width: number, height: number, parts: Node[]) => SVGElement} */
export const picture = (label, width, height, parts) =>
  svg(
    "svg",
    { role: "img", "aria-label": label, width, height, viewBox: `0 0 ${width} ${height}` },
    ...parts,
  );

/** @type {(symbol: string) => string} */
export function visible(symbol) {
  if (symbol === " ") return "␣";
  const isUnseen = /[\p{C}\p{Z}\p{Default_Ignorable_Code_Point}]/u.test(symbol);
  if (isUnseen) return `‹${symbol.codePointAt(0)?.toString(16).toUpperCase()}›`;
  return /\p{M}/u.test(symbol) ? `◌${symbol}` : symbol;
}

/**
 * Always left to right, like the tables, with the given positions marked.
 * @type {(word: Word | string, marked?: number[]) => HTMLElement}
 */
export function spelled(word, marked = []) {
  const symbols = [...word].map((symbol, k) =>
    marked.includes(k) ? html("mark", {}, visible(symbol)) : visible(symbol)
  );
  return word.length ? html("bdo", { dir: "ltr" }, ...symbols) : html("i", {}, "empty");
}

/** @type {(count: number, one: string, many?: string) => string} */
export const counted = (count, one, many = `${one}s`) =>
  `${count.toLocaleString("en")} ${count === 1 ? one : many}`;
