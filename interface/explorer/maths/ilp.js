// The match-pair ILP: a binary for each pair of equal symbols, and rows that forbid conflicts.

/** @import { Word } from "./lcs.js" */
/** @typedef {{i: number, j: number}} Match */

/** @type {(p: Match, q: Match) => boolean} */
const crosses = (p, q) => (p.i - q.i) * (p.j - q.j) < 0;

/** @type {(p: Match, q: Match) => boolean} */
export const conflict = (p, q) => p !== q && (p.i - q.i) * (p.j - q.j) <= 0;

/**
 * Each row says that at most one of its matches is chosen.
 * @type {(a: Word, b: Word) => {matches: Match[], rows: Match[][], crossings: number}}
 */
export function matchPairModel(a, b) {
  const matches = a.flatMap((s, i) => b.flatMap((t, j) => s === t ? [{ i, j }] : []));
  const crossing = matches.flatMap((p, k) =>
    matches.slice(k + 1).filter((q) => crosses(p, q)).map((q) => [p, q])
  );
  const rows = [
    ...a.map((_, i) => matches.filter((match) => match.i === i)),
    ...b.map((_, j) => matches.filter((match) => match.j === j)),
    ...crossing,
  ];
  return { matches, rows, crossings: crossing.length };
}
