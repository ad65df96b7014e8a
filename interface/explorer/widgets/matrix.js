// The matrix with a row for each binary string x and a column for each y.

import { binaryStrings } from "../maths/edits.js";
import { range } from "../maths/lcs.js";
import { byId, html } from "./dom.js";
import { grid } from "./grid.js";

/** @import { Pair } from "../maths/edits.js" */
/** @import { Look } from "./grid.js" */
/** @typedef {(pair: Pair) => void} Action */

/**
 * @param {string} id
 * @param {number} n
 * @param {number} m
 * @param {{label: string, visit?: Action, press?: Action}} plan
 */
export function matrix(id, n, m, { label, visit, press }) {
  const [rows, columns] = [binaryStrings(n), binaryStrings(m)];
  const table = grid(byId(id), {
    label,
    rows,
    columns,
    visit: visit && ((r, c) => visit([rows[r], columns[c]])),
    press: press && ((r, c) => press([rows[r], columns[c]])),
  });
  byId(id).className = `scroll matrix ${Math.max(n, m) > 4 ? "fine" : ""}`;
  return {
    /** @type {Action} */
    setTabStop: ([x, y]) => table.setTabStop(rows.indexOf(x), columns.indexOf(y)),
    /** @type {(look: (pair: Pair) => Look) => void} */
    paint: (look) => table.paint((r, c) => look([rows[r], columns[c]])),
  };
}

/** @type {(longest: number) => HTMLElement[]} */
export const legend = (longest) =>
  range(longest + 1).map((length) => html("span", { class: `key length-${length}` }, length));
