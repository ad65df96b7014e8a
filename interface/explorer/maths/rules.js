// What follows in the matrix of LCS lengths from cells that are known.

import {
  binaryStrings,
  commonPrefix,
  commonSuffix,
  complemented,
  flipped,
  reversed,
} from "./edits.js";
import { lcsLength, range } from "./lcs.js";

/** @import { Pair } from "./edits.js" */
/** @typedef {{length: number, rule: string, from: Pair[]}} Fact The rule is "" for a pick. */
/** @typedef {(x: string, y: string) => Pair[]} Relatives */

/** @type {Record<string, {name: string, statement: string}>} */
export const RULES = {
  swap: { name: "Swap", statement: "L(x, y) = L(y, x), if the lengths are equal." },
  complement: { name: "Complement", statement: "Flipping every bit of both strings keeps L." },
  reverse: { name: "Reverse", statement: "Reversing both strings keeps L." },
  prefix: { name: "Prefix", statement: "Changing a common prefix in both strings keeps L." },
  suffix: { name: "Suffix", statement: "Changing a common suffix in both strings keeps L." },
  squeeze: {
    name: "Squeeze",
    statement: "One flipped bit changes L by at most 1. So if one flip gives k − 1 and another " +
      "k + 1, the cell holds k.",
  },
};

/** @type {Record<string, Relatives>} The cells that each rule gives the same length. */
const EQUALS = {
  swap: (x, y) => x.length === y.length ? [[y, x]] : [],
  complement: (x, y) => [[complemented(x), complemented(y)]],
  reverse: (x, y) => [[reversed(x), reversed(y)]],
  prefix: (x, y) => range(commonPrefix(x, y)).map((k) => [flipped(x, k), flipped(y, k)]),
  suffix: (x, y) =>
    range(commonSuffix(x, y)).map((k) => [
      flipped(x, x.length - 1 - k),
      flipped(y, y.length - 1 - k),
    ]),
};

/** @type {Relatives} */
const neighbours = (x, y) =>
  range(x.length + y.length).map((k) =>
    k < x.length ? [flipped(x, k), y] : [x, flipped(y, k - x.length)]
  );

/** @type {(pair: Pair) => string} */
export const keyOf = ([x, y]) => `${x}, ${y}`;

/**
 * Only the picked cells are computed; every other length is derived. Each round uses the facts of
 * the rounds before, so a derivation is as short as can be.
 * @type {(n: number, m: number, picked: Pair[], rules: string[]) => Map<string, Fact>}
 */
export function fill(n, m, picked, rules) {
  /** @type {Pair[]} */
  const cells = binaryStrings(n).flatMap((x) =>
    binaryStrings(m).map((y) => /** @type {Pair} */ ([x, y]))
  );
  /** @type {Map<string, Fact>} */
  const known = new Map(picked.map((pair) => [
    keyOf(pair),
    { length: lcsLength(...pair), rule: "", from: [] },
  ]));
  for (let before = 0; known.size > before;) {
    before = known.size;
    cells.filter((pair) => !known.has(keyOf(pair)))
      .map((pair) => ({ pair, fact: rules.flatMap((rule) => derive(pair, rule, known))[0] }))
      .forEach(({ pair, fact }) => fact && known.set(keyOf(pair), fact));
  }
  return known;
}

/** @type {(pair: Pair, rule: string, known: Map<string, Fact>) => Fact[]} */
function derive(pair, rule, known) {
  const sources = (EQUALS[rule] ?? neighbours)(...pair).flatMap((source) => {
    const fact = known.get(keyOf(source));
    return fact ? [{ source, length: fact.length }] : [];
  });
  if (rule in EQUALS) {
    return sources.map(({ source, length }) => ({ length, rule, from: [source] }));
  }
  return sources.flatMap((low) =>
    sources.filter((high) => high.length === low.length + 2)
      .map((high) => ({ length: low.length + 1, rule, from: [low.source, high.source] }))
  );
}
