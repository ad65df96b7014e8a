// How often each string is an LCS, with sorting and filters.

import { canonicalCount, distribution, wordCount } from "../maths/distribution.js";
import { reversed } from "../maths/edits.js";
import { range } from "../maths/lcs.js";
import { byId, counted, field, html, on, picture, put, spelled, svg } from "../widgets/dom.js";

/** @typedef {{word: string, count: number}} Entry */

const [MOST_PAIRS, MOST_STRINGS, LISTED_AT_ONCE] = [5_000_000, 60_000, 200];
const LONGEST = 10;
const [WIDTH, HEIGHT] = [960, 160];

/** @type {Record<string, (p: Entry, q: Entry) => number>} */
const ORDERS = {
  length: () => 0,
  name: (p, q) => p.word < q.word ? -1 : 1,
  common: (p, q) => q.count - p.count,
  rare: (p, q) => p.count - q.count,
};

/** @type {Entry[]} */
let entries = [];
let pairs = 0;

/** @type {(...names: string[]) => string[]} */
const ids = (...names) => names.map((name) => `distribution-${name}`);

export function startDistribution() {
  on("change", ids("n", "m", "size"), compute);
  on("input", ids("order", "lengths", "part", "classes"), () => show(LISTED_AT_ONCE));
  compute();
}

function compute() {
  const [n, m, size] = ids("n", "m", "size").map((id) => Number(field(id).value));
  const longest = Math.min(n, m);
  const refused = canonicalCount(n + m, size) > MOST_PAIRS ||
    wordCount(longest, size) > MOST_STRINGS;
  const advice = "Choose shorter strings or fewer symbols; seqopt.lcs_distribution goes further.";
  put("distribution-error", refused ? `That is too much for this page. ${advice}` : "");
  byId("distribution-result").hidden = refused;
  if (refused) return;
  [entries, pairs] = [distribution(n, m, size), size ** (n + m)];
  range(LONGEST + 1).forEach((length) =>
    byId(`distribution-label-${length}`).hidden = length > longest
  );
  put(
    "distribution-symbols",
    `(the symbols are ${entries.slice(1, size + 1).map((e) => e.word).join(" ")})`,
  );
  show(LISTED_AT_ONCE);
}

/** @type {(word: string) => string} The same for a string's renamings and reversal. */
const patternOf = (word) =>
  [word, reversed(word)].map((w) => [...w].map((symbol) => w.indexOf(symbol)).join()).sort()[0];

function filtered() {
  const [part, once] = [
    field("distribution-part").value.trim().toLowerCase(),
    field("distribution-classes").checked,
  ];
  const seen = new Set();
  return entries
    .filter(({ word }) =>
      word.includes(part) && field(`distribution-length-${word.length}`).checked
    )
    .filter(({ word }) => !once || (!seen.has(patternOf(word)) && seen.add(patternOf(word))));
}

/** @type {(listed: number) => void} */
function show(listed) {
  const shown = filtered().sort(ORDERS[field("distribution-order").value]);
  const greatest = shown.reduce((most, { count }) => Math.max(most, count), 1);
  const strings = `${shown.length.toLocaleString("en")} of ${counted(entries.length, "string")}`;
  put("distribution-summary", `${strings}, over ${counted(pairs, "pair")}.`);
  const scale = `All the bars side by side, in the order below; the tallest is ${
    greatest.toLocaleString("en")
  }.`;
  put(
    "distribution-chart",
    ...(shown.length > 40 ? [html("p", {}, scale), overview(shown, greatest)] : []),
  );
  put(
    "distribution-bars",
    ...shown.slice(0, listed).map(({ word, count }) => {
      const style = `width: ${100 * count / greatest}%; --length: ${word.length}`;
      const bar = html("div", { class: "bar shade", style });
      const name = html("th", { scope: "row", tabindex: -1 }, spelled(word));
      return html("tr", {}, name, html("td", {}, count.toLocaleString("en")), html("td", {}, bar));
    }),
  );
  byId("distribution-more").hidden = shown.length <= listed;
  byId("distribution-more").onclick = () => {
    show(listed + 5 * LISTED_AT_ONCE);
    byId("distribution-bars").querySelectorAll("th")[listed].focus();
  };
}

/** @type {(shown: Entry[], greatest: number) => SVGElement} All the bars side by side. */
function overview(shown, greatest) {
  const step = WIDTH / shown.length;
  const paths = range(shown.reduce((most, { word }) => Math.max(most, word.length), 0) + 1).map(
    () => "",
  );
  shown.forEach(({ word, count }, k) => {
    paths[word.length] += `M${k * step} ${HEIGHT}v${-HEIGHT * count / greatest}h${step}V${HEIGHT}z`;
  });
  const bars = paths.map((d, length) =>
    svg("path", { d, class: "bar shade", style: `--length: ${length}` })
  );
  return picture("All the counts, in the order of the list", WIDTH, HEIGHT, bars);
}
