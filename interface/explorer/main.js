// Starts each panel when it is first opened, and hands the two typed strings to those that use them.

import { symbolsOf } from "./maths/lcs.js";
import { startBuilder } from "./panels/builder.js";
import { showDerivation } from "./panels/derivation.js";
import { startDistribution } from "./panels/distribution.js";
import { startEdits } from "./panels/edits.js";
import { showGraph } from "./panels/graph.js";
import { showIlp } from "./panels/ilp.js";
import { startProperties } from "./panels/properties.js";
import { startPuzzles } from "./panels/puzzles.js";
import { byId, field, on, put } from "./widgets/dom.js";
import { tabs } from "./widgets/tabs.js";

/** @import { Word } from "./maths/lcs.js" */

const { longest, puzzles } = JSON.parse(byId("data").textContent);

/** @type {Record<string, (a: Word, b: Word) => void>} */
const OF_THE_PAIR = { derivation: showDerivation, graph: showGraph, ilp: showIlp };
/** @type {Record<string, () => void>} */
const OTHERS = {
  edits: startEdits,
  builder: startBuilder,
  puzzles: () => startPuzzles(puzzles),
  distribution: startDistribution,
  properties: () => startProperties(derive),
};
const upToDate = new Set();
let current = "";

function refresh() {
  const [a, b] = ["first", "second"].map((id) => symbolsOf(field(id).value));
  const length = Math.max(a.length, b.length);
  const refused = current in OF_THE_PAIR && length > longest;
  const advice = `This page takes up to ${longest}; "seqopt all-lcs" takes whole genomes.`;
  put("pair-error", refused ? `A string has ${length} symbols. ${advice}` : "");
  byId("pair").hidden = !(current in OF_THE_PAIR);
  byId(`panel-${current}`).hidden = refused;
  if (refused || upToDate.has(current)) return;
  upToDate.add(current);
  (OF_THE_PAIR[current] ?? OTHERS[current])(a, b);
}

function pairChanged() {
  Object.keys(OF_THE_PAIR).forEach((name) => upToDate.delete(name));
  refresh();
}

/** @type {(a: string, b: string) => void} */
function derive(a, b) {
  field("first").value = a;
  field("second").value = b;
  pairChanged();
  byId("tab-derivation").click();
}

// After Back, a browser would restore the fields' values under panels drawn from the defaults.
document.querySelectorAll("input, select").forEach((e) => e.setAttribute("autocomplete", "off"));
on("input", ["first", "second"], pairChanged);
tabs([...Object.keys(OF_THE_PAIR), ...Object.keys(OTHERS)], (name) => {
  current = name;
  refresh();
});
