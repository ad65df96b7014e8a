// A matrix in which the user picks cells, and which shows what follows from them.

import { fill, keyOf, RULES } from "../maths/rules.js";
import { put } from "./dom.js";
import { matrix } from "./matrix.js";

/** @import { Pair } from "../maths/edits.js" */
/** @import { Fact } from "../maths/rules.js" */

/**
 * It lives in the element `id`, and explains the visited cell in `id`-why.
 * @param {string} id
 * @param {number} n
 * @param {number} m
 * @param {() => void} changed Called when the user has picked or dropped a cell.
 */
export function board(id, n, m, changed) {
  /** @type {Map<string, Pair>} */
  const picked = new Map();
  /** @type {Map<string, Fact>} */
  let known = new Map();
  /** @type {Pair | undefined} */
  let visited;

  const cells = matrix(id, n, m, {
    label: "Your matrix",
    visit(pair) {
      visited = pair;
      paint();
    },
    press(pair) {
      if (!picked.delete(keyOf(pair))) picked.set(keyOf(pair), pair);
      changed();
    },
  });

  function paint() {
    const sources = visited && known.get(keyOf(visited))?.from.map(keyOf);
    cells.paint((pair) => {
      const fact = known.get(keyOf(pair));
      const isSource = !!sources?.includes(keyOf(pair));
      return {
        text: fact?.length,
        classes: [
          !!fact && `length-${fact.length}`,
          fact?.rule === "" && "picked",
          isSource && "source",
        ],
        label: explain(pair, fact),
      };
    });
    put(
      `${id}-why`,
      visited ? explain(visited, known.get(keyOf(visited))) : "Press a cell to pick it.",
    );
  }

  return {
    picked,
    /** @type {(rules: string[]) => Map<string, Fact>} */
    fillBy(rules) {
      known = fill(n, m, [...picked.values()], rules);
      paint();
      return known;
    },
  };
}

/** @type {(pair: Pair, fact: Fact | undefined) => string} */
function explain(pair, fact) {
  if (!fact) return `L(${keyOf(pair)}) is not known.`;
  const sources = fact.from.map((source) => `L(${keyOf(source)})`).join(" and ");
  const why = fact.rule ? `from ${sources} by ${RULES[fact.rule].name}` : "picked";
  return `L(${keyOf(pair)}) = ${fact.length}, ${why}.`;
}
