// The K most different of some equally long strings, by branch and bound.

import { range, sum } from "./lcs.js";

/** @import { Word } from "./lcs.js" */
/** @typedef {{word: Word, least: number, total: number}} Candidate Distances to those chosen. */

// The page must answer between two keystrokes.
const MOST_COMPARISONS = 1_500_000;

/** @type {(u: Word, v: Word) => number} */
export const hamming = (u, v) => u.reduce((count, symbol, k) => count + +(symbol !== v[k]), 0);

/** @type {(count: number) => number} */
const pairs = (count) => count * (count - 1) / 2;

/**
 * No k of the words have a greater sum than an even spread over each position's symbols gives.
 * @type {(words: Word[], k: number) => number}
 */
function greatestSum(words, k) {
  return sum(words[0].map((_, position) => {
    const symbols = new Set(words.map((word) => word[position])).size;
    return pairs(k) - sum(range(symbols).map((s) => pairs(Math.floor((k + s) / symbols))));
  }));
}

/**
 * `bound` is proved, and equals `value` unless the search had to stop. Needs at least k words.
 * @type {(words: Word[], k: number, measure: string, most?: number) =>
 *   {chosen: Word[], value: number, bound: number}}
 */
export function mostDiverse(words, k, measure, most = MOST_COMPARISONS) {
  const isSum = measure === "sum";
  const among = range(k + 1).map((count) => greatestSum(words, count));
  const bound = isSum ? among[k] : Math.floor(among[k] / pairs(k));
  let best = { chosen: words.slice(0, k), value: -1 };
  let comparisons = 0;

  /** @type {(chosen: Word[], value: number, candidates: Candidate[]) => boolean} */
  function searchedFully(chosen, value, candidates) {
    const wanted = k - chosen.length;
    if (wanted === 0) {
      if (value > best.value) best = { chosen, value };
      return true;
    }
    candidates.sort((p, q) => isSum ? q.total - p.total : q.least - p.least);
    for (let first = 0; first + wanted <= candidates.length; first++) {
      const { word, least, total } = candidates[first];
      const hope = isSum
        ? value + among[wanted] + sum(candidates.slice(first, first + wanted).map((c) => c.total))
        : Math.min(value, candidates[first + wanted - 1].least);
      if (Math.min(hope, bound) <= best.value) break;
      if (comparisons > most && best.value >= 0) return false;
      const others = wanted > 1 ? candidates.slice(first + 1).map((c) => beside(c, word)) : [];
      comparisons += others.length + 1;
      const reached = isSum ? value + total : Math.min(value, least);
      const useful = isSum ? others : others.filter((other) => other.least > best.value);
      if (!searchedFully([...chosen, word], reached, useful)) return false;
    }
    return true;
  }

  const all = words.map((word) => ({ word, least: word.length, total: 0 }));
  const proved = searchedFully([], isSum ? 0 : words[0].length, all);
  return { ...best, bound: proved ? best.value : bound };
}

/** @type {(candidate: Candidate, chosen: Word) => Candidate} */
function beside({ word, least, total }, chosen) {
  const distance = hamming(word, chosen);
  return { word, least: Math.min(least, distance), total: total + distance };
}
