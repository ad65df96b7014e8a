// The DP table of two strings, every LCS, and the ways in which one lies in a string.

/** @typedef {string[]} Word One Unicode code point to an entry. */

/** @type {(text: string) => Word} */
export const symbolsOf = (text) => [...text.normalize("NFC")];

/** @type {(count: number) => number[]} */
export const range = (count) => Array.from({ length: count }, (_, k) => k);

/** @type {(numbers: number[]) => number} */
export const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

/**
 * table[i][j] is the LCS length of the first i symbols of a and the first j of b.
 * @type {(a: Word | string, b: Word | string) => number[][]}
 */
export function lcsTable(a, b) {
  const table = range(a.length + 1).map(() => Array(b.length + 1).fill(0));
  for (const i of range(a.length)) {
    for (const j of range(b.length)) {
      table[i + 1][j + 1] = a[i] === b[j]
        ? table[i][j] + 1
        : Math.max(table[i][j + 1], table[i + 1][j]);
    }
  }
  return table;
}

/** @type {(a: Word | string, b: Word | string) => number} */
export const lcsLength = (a, b) => lcsTable(a, b)[a.length][b.length];

/**
 * Every distinct LCS, in order. Taking each symbol at its first places yields none twice.
 * @type {(a: Word, b: Word) => Word[]}
 */
export function allLcs(a, b) {
  const ofSuffixes = lcsTable(a.toReversed(), b.toReversed());
  /** @type {(i: number, j: number) => number} */
  const left = (i, j) => ofSuffixes[a.length - i][b.length - j];
  const alphabet = [...new Set(a)].sort((s, t) =>
    Number(s.codePointAt(0)) - Number(t.codePointAt(0))
  );
  /** @type {(i: number, j: number, start: Word) => Word[]} */
  const finish = (i, j, start) =>
    left(i, j) === 0 ? [start] : alphabet.flatMap((symbol) => {
      const [p, q] = [a.indexOf(symbol, i), b.indexOf(symbol, j)];
      const fits = p >= 0 && q >= 0 && left(p, q) === left(i, j);
      return fits ? finish(p + 1, q + 1, [...start, symbol]) : [];
    });
  return finish(0, 0, []);
}

/**
 * The lists of positions at which `word` lies in `string`, by number: there can be millions.
 * @type {(word: Word, string: Word) => {count: number, at: (number: number) => number[]}}
 */
export function placements(word, string) {
  // ways[k][i] counts the placements of word[k:] in string[i:].
  const ways = range(word.length + 1).map((k) =>
    Array(string.length + 1).fill(k === word.length ? 1 : 0)
  );
  /** @type {(k: number, i: number) => number} */
  const using = (k, i) => word[k] === string[i] ? ways[k + 1][i + 1] : 0;
  for (const k of range(word.length).reverse()) {
    for (const i of range(string.length).reverse()) ways[k][i] = ways[k][i + 1] + using(k, i);
  }
  /** @type {(number: number) => number[]} */
  function at(number) {
    const positions = [];
    for (let i = 0; positions.length < word.length; i++) {
      const here = using(positions.length, i);
      if (number < here) positions.push(i);
      else number -= here;
    }
    return positions;
  }
  return { count: ways[0][0], at };
}

/** @typedef {{i: number, j: number, move: "up" | "left" | "take" | "end"}} Step */

/**
 * The walk from the table's last cell that takes exactly these positions.
 * @type {(i: number, j: number, inA: number[], inB: number[]) => Step[]}
 */
export function backtrack(i, j, inA, inB) {
  /** @type {Step[]} */
  const steps = [];
  for (const k of range(inA.length).reverse()) {
    while (i > inA[k] + 1) steps.push({ i: i--, j, move: "up" });
    while (j > inB[k] + 1) steps.push({ i, j: j--, move: "left" });
    steps.push({ i: i--, j: j--, move: "take" });
  }
  return [...steps, { i, j, move: "end" }];
}
