// A table with labelled rows and columns. It is one tab stop, and the arrow keys move within it.

import { html } from "./dom.js";

/** @typedef {(row: number, column: number) => void} Action */
/** @typedef {{text?: string | number, classes?: (string | false)[], label?: string}} Look */
/** @typedef {ReturnType<typeof grid>} Grid */

/**
 * `visit` hears of the cell under the focus or the pointer, `press` of a click, Enter or Space.
 * @param {HTMLElement} host
 * @param {{label: string, rows: string[], columns: string[], visit?: Action, press?: Action}} plan
 */
export function grid(host, { label, rows, columns, visit, press }) {
  const cells = rows.map(() => columns.map(() => html("td", { tabindex: -1 })));
  const heads = columns.map((name) => html("th", { scope: "col" }, html("span", {}, name)));
  host.replaceChildren(html(
    "table",
    { role: "grid", "aria-label": label, class: "grid" },
    html("tr", {}, html("th"), ...heads),
    ...rows.map((name, r) => html("tr", {}, html("th", { scope: "row" }, name), ...cells[r])),
  ));

  /** @type {HTMLElement | undefined} */
  let stop;
  /** @type {Action} */
  function setTabStop(r, c) {
    stop?.setAttribute("tabindex", "-1");
    stop = cells[r]?.[c];
    stop?.setAttribute("tabindex", "0");
  }
  setTabStop(0, 0);

  /** @type {(event: KeyboardEvent, r: number, c: number) => void} */
  function hearKey(event, r, c) {
    /** @type {Record<string, number[]>} */
    const moves = {
      ArrowUp: [r - 1, c],
      ArrowDown: [r + 1, c],
      ArrowLeft: [r, c - 1],
      ArrowRight: [r, c + 1],
      Home: [r, 0],
      End: [r, columns.length - 1],
    };
    const target = moves[event.key];
    if (event.altKey || event.metaKey) return;
    if (target) cells[target[0]]?.[target[1]]?.focus();
    else if (press && ["Enter", " "].includes(event.key)) press(r, c);
    else return;
    event.preventDefault();
  }

  /** @type {(act: (cell: HTMLElement, r: number, c: number) => void) => void} */
  const forEachCell = (act) => cells.forEach((row, r) => row.forEach((cell, c) => act(cell, r, c)));
  forEachCell((cell, r, c) => {
    cell.addEventListener("keydown", (event) => hearKey(event, r, c));
    cell.addEventListener("focus", () => (setTabStop(r, c), visit?.(r, c)));
    cell.addEventListener("pointerenter", () => visit?.(r, c));
    cell.addEventListener("click", () => press?.(r, c));
  });

  return {
    setTabStop,
    /** @type {(look: (row: number, column: number) => Look) => void} */
    paint(look) {
      forEachCell((cell, r, c) => {
        const { text = "", classes = [], label } = look(r, c);
        // Replacing the text under a pressed pointer would swallow the click.
        if (cell.textContent !== `${text}`) cell.textContent = `${text}`;
        cell.className = classes.filter(Boolean).join(" ");
        cell.ariaLabel = label ?? null;
      });
    },
  };
}
