// The graph of all LCSs, with the most diverse ones highlighted.

import { hamming, mostDiverse } from "../maths/diverse.js";
import { minimalGraph } from "../maths/graph.js";
import { allLcs } from "../maths/lcs.js";
import { counted, field, html, picture, put, spelled, svg, visible } from "../widgets/dom.js";

/** @import { Edge, Vertex } from "../maths/graph.js" */
/** @import { Word } from "../maths/lcs.js" */

const [ACROSS, DOWN, FAN, STRAND, LABEL] = [120, 76, 26, 3.5, 10];
// How far along an edge its label may sit; not first in the middle, where edges cross.
const PLACES = [0.38, 0.5, 0.62, 0.26, 0.74, 0.18, 0.82];

/** @type {(a: Word, b: Word) => void} */
export function showGraph(a, b) {
  const words = allLcs(a, b);
  const { layers, edges, pathOf } = minimalGraph(words);
  const size = `${counted(layers.flat().length, "vertex", "vertices")} and ${
    counted(edges.length, "edge")
  }`;
  put("graph-summary", `${counted(words.length, "LCS")} of length ${words[0].length}, in ${size}.`);

  function highlight() {
    const [k, measure] = [Number(field("graph-k").value), field("graph-measure").value];
    const found = words.length >= k ? mostDiverse(words, k, measure) : undefined;
    const chosen = found?.chosen ?? words;
    put("graph-diversity", found ? verdict(found, measure) : `Infeasible: fewer than ${k} LCSs.`);
    put("graph-picture", drawing(layers, edges, chosen.map(pathOf)));
    put("graph-chosen", distances(chosen));
  }
  field("graph-k").onchange = field("graph-measure").onchange = highlight;
  highlight();
}

/** @type {(found: {value: number, bound: number}, measure: string) => string} */
function verdict({ value, bound }, measure) {
  const found = `${measure === "sum" ? "Sum of distances" : "Least distance"} ${value}`;
  return value === bound
    ? `${found}: optimal.`
    : `${found}: not proved, at most ${bound}. "seqopt solve diverse-lcs" searches further.`;
}

/** @type {(chosen: Word[]) => HTMLElement} */
function distances(chosen) {
  /** @type {(k: number) => HTMLElement} */
  const key = (k) => html("span", { class: `key path-${k}` }, k + 1);
  const rows = chosen.map((word, k) =>
    html(
      "tr",
      {},
      html("th", { scope: "row" }, key(k), " ", spelled(word)),
      ...chosen.map((other) => html("td", {}, other === word ? "" : hamming(word, other))),
    )
  );
  const heads = chosen.map((_, k) => html("th", { scope: "col" }, key(k)));
  return html(
    "table",
    { class: "facts" },
    html("tr", {}, html("th", {}, "Distances"), ...heads),
    ...rows,
  );
}

/** @type {(layers: Vertex[][], edges: Edge[], paths: Edge[][]) => SVGElement} */
function drawing(layers, edges, paths) {
  /** @type {(edge: Edge) => Edge[]} */
  const parallelTo = ({ from, to }) => from.out.filter((edge) => edge.to === to);
  const down = Math.max(DOWN, ...edges.map((edge) => FAN * (parallelTo(edge).length + 1)));
  const height = down * Math.max(...layers.map((layer) => layer.length));
  /** @type {(vertex: Vertex) => number[]} */
  const at = ({ layer, place }) => [
    16 + ACROSS * layer,
    height / 2 + down * (place - (layers[layer].length - 1) / 2),
  ];

  const lines = [], labels = [];
  /** @type {number[][]} */
  const taken = [];
  for (const edge of edges) {
    const [[x, y], [u, v], parallel] = [at(edge.from), at(edge.to), parallelTo(edge)];
    const bend = 2 * FAN * (parallel.indexOf(edge) - (parallel.length - 1) / 2);
    const using = paths.flatMap((path, k) => path.includes(edge) ? [`path-${k}`] : []);
    /** @type {(kind: string, shift: number) => SVGElement} */
    const line = (kind, shift) =>
      svg("path", {
        class: `edge ${kind}`,
        d: `M${x} ${y + shift}Q${(x + u) / 2} ${(y + v) / 2 + bend + shift} ${u} ${v + shift}`,
      });
    if (!using.length) lines.unshift(line("", 0));
    lines.push(...using.map((kind, k) => line(kind, STRAND * (k - (using.length - 1) / 2))));
    const spots = (y === v || parallel.length > 1 ? [0.5, ...PLACES] : PLACES)
      .map((t) => [x + t * (u - x), y + t * (v - y) + 2 * t * (1 - t) * bend]);
    const [cx, cy] = spots.find(([s, t]) =>
      taken.every(([p, q]) => Math.hypot(p - s, q - t) >= 2 * LABEL)
    ) ?? spots[0];
    taken.push([cx, cy]);
    labels.push(svg("circle", { class: "label", cx, cy, r: LABEL }));
    labels.push(svg("text", { x: cx, y: cy }, visible(edge.label)));
  }
  const vertices = layers.flat().map(at).map(([cx, cy]) =>
    svg("circle", { class: "vertex", cx, cy, r: 7 })
  );
  const width = 32 + ACROSS * (layers.length - 1);
  return picture("The graph of all LCSs", width, height, [...lines, ...vertices, ...labels]);
}
