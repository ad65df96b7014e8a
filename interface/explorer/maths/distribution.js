// How often each string is an LCS, over all pairs of given lengths. As in analysis/distribution.py,
// one pair whose symbols first appear in order stands for all its renamings.

import { range, sum } from "./lcs.js";

const SYMBOLS = "0123456789abcde";

/** @type {(length: number, size: number) => number} The strings of a length, up to renaming. */
export function canonicalCount(length, size) {
  let using = [1, ...Array(size).fill(0)];
  for (const _ of range(length)) using = using.map((ways, k) => k && k * ways + using[k - 1]);
  return sum(using);
}

/** @type {(longest: number, size: number) => number} */
export const wordCount = (longest, size) => sum(range(longest + 1).map((k) => size ** k));

/**
 * Shorter strings come first.
 * @type {(n: number, m: number, size: number) => {word: string, count: number}[]}
 */
export function distribution(n, m, size) {
  const tally = tallyCanonical(Math.min(n, m), Math.max(n, m), size);
  const words = [""];
  for (let k = 0; words.length < tally.length; k++) {
    words.push(...range(size).map((symbol) => words[k] + SYMBOLS[symbol]));
  }
  const patterns = words.map((word) => [...word].map((symbol) => word.indexOf(symbol)).join());
  /** @type {Record<string, {total: number, members: number}>} */
  const classes = {};
  patterns.forEach((pattern, k) => {
    classes[pattern] ??= { total: 0, members: 0 };
    classes[pattern].total += tally[k];
    classes[pattern].members += 1;
  });
  return words.map((word, k) => {
    const { total, members } = classes[patterns[k]];
    return { word, count: total / members };
  });
}

/** @type {(n: number, m: number, size: number) => Float64Array} By the words' ranks. */
function tallyCanonical(n, m, size) {
  const tally = new Float64Array(wordCount(n, size));
  const pair = new Int32Array(n + m);
  const table = range(m + 1).map(() => new Int32Array(n + 1));
  // last[p][c]: the length of the longest prefix of x (or past n, of y) within p that ends in c.
  const [none, ...last] = range(n + m + 2).map(() => new Int32Array(size));

  /** @type {(i: number, j: number, rank: number, power: number, weight: number) => void} */
  function countEachLcs(i, j, rank, power, weight) {
    const length = table[j][i];
    if (length === 0) tally[rank] += weight;
    for (let symbol = 0; length && symbol < size; symbol++) {
      const p = last[i][symbol], q = last[n + j][symbol];
      if (table[q][p] === length) {
        countEachLcs(p - 1, q - 1, rank + (symbol + 1) * power, power * size, weight);
      }
    }
  }

  /** @type {(place: number, used: number, weight: number) => void} */
  function extend(place, used, weight) {
    if (place === n + m) return countEachLcs(n, m, 0, 1, weight);
    const j = place - n;
    for (let symbol = 0; symbol <= used && symbol < size; symbol++) {
      pair[place] = symbol;
      last[place + 1].set(j === 0 ? none : last[place]);
      last[place + 1][symbol] = (j < 0 ? place : j) + 1;
      for (let i = 0; j >= 0 && i < n; i++) {
        const diagonal = table[j][i] + +(pair[i] === symbol);
        table[j + 1][i + 1] = Math.max(diagonal, table[j][i + 1], table[j + 1][i]);
      }
      if (symbol < used) extend(place + 1, used, weight);
      else extend(place + 1, used + 1, weight * (size - used));
    }
  }

  extend(0, 0, 1);
  return tally;
}
