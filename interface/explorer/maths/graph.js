// The minimal deterministic graph that spells a set of equally long strings.

/** @import { Word } from "./lcs.js" */
/** @typedef {{from: Vertex, to: Vertex, label: string}} Edge */
/** @typedef {{layer: number, place: number, out: Edge[]}} Vertex */

/**
 * Two prefixes lead to one vertex if the same suffixes complete them.
 * @type {(words: Word[]) => {layers: Vertex[][], edges: Edge[], pathOf: (word: Word) => Edge[]}}
 */
export function minimalGraph(words) {
  /** @type {Vertex[][]} */
  const layers = [[], ...words[0].map(() => [])];
  /** @type {Map<string, Vertex>} */
  const bySuffixes = new Map();

  /** @type {(group: Word[], layer: number) => Vertex} */
  function vertexOf(group, layer) {
    const key = JSON.stringify(group.map((word) => word.slice(layer)));
    const known = bySuffixes.get(key);
    if (known) return known;
    /** @type {Vertex} */
    const from = { layer, place: layers[layer].length, out: [] };
    layers[layer].push(from);
    bySuffixes.set(key, from);
    for (const label of new Set(group.flatMap((word) => word.slice(layer, layer + 1)))) {
      const to = vertexOf(group.filter((word) => word[layer] === label), layer + 1);
      from.out.push({ from, to, label });
    }
    return from;
  }

  const source = vertexOf(words, 0);
  /** @type {(word: Word) => Edge[]} */
  function pathOf(word) {
    let vertex = source;
    return word.map((symbol) => {
      const [edge] = vertex.out.filter(({ label }) => label === symbol);
      vertex = edge.to;
      return edge;
    });
  }
  return { layers, edges: layers.flat().flatMap((vertex) => vertex.out), pathOf };
}
