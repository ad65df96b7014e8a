// The edits that the user can ask for. Each reads its own fields, and throws a RangeError that
// says what is wrong with them.

import {
  commonPrefix,
  commonSuffix,
  complemented,
  flipped,
  permuted,
  reversed,
  withEnds,
} from "../maths/edits.js";
import { hamming } from "../maths/diverse.js";
import { range } from "../maths/lcs.js";
import { counted, field } from "../widgets/dom.js";

/** @import { Pair } from "../maths/edits.js" */

/** @type {Record<string, (x: string, y: string) => {edited: Pair, why: string}>} */
export const OPERATIONS = {
  substitution(x, y) {
    const position = field("edits-position").valueAsNumber;
    demand(range(y.length).includes(position), `The bits of y are 0 to ${y.length - 1}.`);
    const why = "A substitution changes the length by at most 1 (Property 7, corrected).";
    return { edited: [x, flipped(y, position)], why };
  },

  permutation(x, y) {
    const order = [...field("edits-order").value.replace(/[\s,]/g, "")].map(Number);
    const all = range(y.length);
    demand(`${order.toSorted()}` === `${all}`, `Name each of ${all.join(", ")} once.`);
    const z = permuted(y, order);
    const changed = counted(hamming([...y], [...z]), "bit");
    const why = `This changes ${changed}, so the length by at most as much (Property 8).`;
    return { edited: [x, z], why };
  },

  slicing(x, y) {
    const [prefix, suffix] = ["edits-prefix", "edits-suffix"].map((id) => field(id).value.trim());
    demand(/^[01]*$/.test(prefix + suffix), "The new prefix and suffix are made of 0 and 1.");
    const [head, tail] = [commonPrefix(x, y), commonSuffix(x, y)];
    demand(prefix.length <= head, tooLong("prefix", head));
    demand(suffix.length <= tail, tooLong("suffix", tail));
    const room = Math.min(x.length, y.length);
    demand(prefix.length + suffix.length <= room, "The new prefix and suffix overlap.");
    const why = "Replacing a common prefix or suffix keeps the length (Property 11).";
    return { edited: [withEnds(x, prefix, suffix), withEnds(y, prefix, suffix)], why };
  },

  complement: (x, y) => ({
    edited: [complemented(x), complemented(y)],
    why: "Complementing both strings complements every LCS (Property 9).",
  }),

  reversal: (x, y) => ({
    edited: [reversed(x), reversed(y)],
    why: "Reversing both strings reverses every LCS (Property 10).",
  }),
};

/** @type {(condition: boolean, message: string) => void} */
export function demand(condition, message) {
  if (!condition) throw new RangeError(message);
}

/** @type {(end: string, common: number) => string} */
const tooLong = (end, common) =>
  common
    ? `The common ${end} of x and y has only ${counted(common, "bit")}.`
    : `x and y have no common ${end} to replace; leave that field empty.`;
