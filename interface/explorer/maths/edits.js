// Edits of binary strings. Positions count from 0.

import { range } from "./lcs.js";

/** @typedef {[string, string]} Pair */

/** @type {(length: number) => string[]} */
export const binaryStrings = (length) =>
  range(2 ** length).map((number) => number.toString(2).padStart(length, "0"));

/** @type {(x: string, k: number) => string} */
export const flipped = (x, k) => x.slice(0, k) + (x[k] === "0" ? "1" : "0") + x.slice(k + 1);

/** @type {(x: string) => string} */
export const complemented = (x) => range(x.length).reduce(flipped, x);

/** @type {(x: string) => string} */
export const reversed = (x) => [...x].reverse().join("");

/** @type {(x: string, order: number[]) => string} */
export const permuted = (x, order) => order.map((k) => x[k]).join("");

/** @type {(x: string, prefix: string, suffix: string) => string} */
export const withEnds = (x, prefix, suffix) =>
  prefix + x.slice(prefix.length, x.length - suffix.length) + suffix;

/** @type {(x: string, y: string) => number} */
export const commonPrefix = (x, y) =>
  x && x[0] === y[0] ? 1 + commonPrefix(x.slice(1), y.slice(1)) : 0;

/** @type {(x: string, y: string) => number} */
export const commonSuffix = (x, y) => commonPrefix(reversed(x), reversed(y));
