// Choosing one of very many numbered things: radio buttons, a page at a time.

import { range } from "../maths/lcs.js";
import { byId, html } from "./dom.js";

/**
 * Thing 0 is chosen at first, without a call of `choose`.
 * @type {(id: string, count: number, perPage: number, show: (number: number) => Node,
 *   choose: (number: number) => void) => void}
 */
export function choices(id, count, perPage, show, choose) {
  const list = html("div", { class: "choices" });
  const pages = Math.ceil(count / perPage);
  let chosen = 0;

  /** @type {(number: number) => HTMLElement} */
  function choice(number) {
    const button = html("input", { type: "radio", name: id });
    button.toggleAttribute("checked", number === chosen);
    button.addEventListener("change", () => choose(chosen = number));
    return html("label", {}, button, show(number));
  }

  /** @type {(page: number) => void} */
  function turnTo(page) {
    const first = (Math.min(Math.max(Math.floor(page), 1), pages) - 1) * perPage;
    list.replaceChildren(...range(Math.min(perPage, count - first)).map((k) => choice(first + k)));
  }

  const page = /** @type {HTMLInputElement} */ (
    html("input", { type: "number", min: 1, max: pages, value: 1 })
  );
  page.addEventListener("input", () => turnTo(Number(page.value)));
  const pager = html("label", {}, "Page ", page, ` of ${pages.toLocaleString("en")}`);
  byId(id).replaceChildren(list, pages > 1 ? pager : "");
  turnTo(1);
}
