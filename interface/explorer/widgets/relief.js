// The matrix of LCS lengths as columns of those heights, seen from any side.

import { binaryStrings } from "../maths/edits.js";
import { lcsLength } from "../maths/lcs.js";
import { picture, svg } from "./dom.js";

/** @import { Pair } from "../maths/edits.js" */
/** @typedef {{turn: number, tilt: number, zoom: number}} View The angles are in degrees. */

const [WIDTH, HEIGHT] = [560, 480];
// At any angle the picture, labels included, lies within this share of the base's diagonal.
const REACH = 0.66;

/** @type {(n: number, m: number, view: View, classOf: (pair: Pair) => string) => SVGElement} */
export function relief(n, m, view, classOf) {
  const [xs, ys] = [binaryStrings(n), binaryStrings(m)];
  const [turn, tilt] = [view.turn * Math.PI / 180, view.tilt * Math.PI / 180];
  const diagonal = Math.hypot(xs.length, ys.length);
  const scale = view.zoom * HEIGHT / (2 * REACH * diagonal);
  const storey = diagonal / (2.5 * Math.min(n, m) + 3);

  /** @type {(row: number, column: number) => number} Greater is nearer the viewer. */
  const nearness = (row, column) =>
    (column - ys.length / 2) * Math.sin(turn) + (row - xs.length / 2) * Math.cos(turn);

  /** @type {(row: number, column: number, level: number) => number[]} */
  function project(row, column, level) {
    const across = (column - ys.length / 2) * Math.cos(turn) -
      (row - xs.length / 2) * Math.sin(turn);
    const up = (level - Math.min(n, m) / 2) * storey * Math.cos(tilt);
    const down = nearness(row, column) * Math.sin(tilt) - up;
    return [WIDTH / 2 + scale * across, HEIGHT / 2 + scale * down];
  }

  /** @type {(corners: number[][], kind: string) => SVGElement} */
  const face = (corners, kind) =>
    svg("polygon", { class: kind, points: corners.map(([r, c, h]) => project(r, c, h)).join(" ") });

  // The two sides of each column that face the viewer.
  const [front, flank] = [+(Math.cos(turn) > 0), +(Math.sin(turn) > 0)];
  /** @type {(r: number, c: number) => SVGElement} */
  function column(r, c) {
    const h = lcsLength(xs[r], ys[c]);
    const [s, t] = [r + front, c + flank];
    return svg(
      "g",
      { class: `length-${h} ${classOf([xs[r], ys[c]])}`, "data-x": xs[r], "data-y": ys[c] },
      face([[s, c, 0], [s, c + 1, 0], [s, c + 1, h], [s, c, h]], "front"),
      face([[r, t, 0], [r + 1, t, 0], [r + 1, t, h], [r, t, h]], "flank"),
      face([[r, c, h], [r, c + 1, h], [r + 1, c + 1, h], [r + 1, c, h]], "top"),
    );
  }

  /** @type {(text: string, row: number, column: number) => SVGElement} */
  function label(text, row, column) {
    const [x, y] = project(row, column, 0);
    return svg("text", { x, y }, text);
  }

  /** @type {(r: number, c: number) => SVGElement[]} A marked column may stand behind others. */
  function pin(r, c) {
    const kind = classOf([xs[r], ys[c]]);
    if (!kind) return [];
    const [x, y] = project(r + 0.5, c + 0.5, lcsLength(xs[r], ys[c]));
    return [svg("path", { class: `pin ${kind}`, d: `M${x} ${y}l-6 -18h12z` })];
  }

  const margin = diagonal / 9;
  const besideRows = flank ? ys.length + margin : -margin;
  const besideColumns = front ? xs.length + margin : -margin;
  const farToNear = xs.flatMap((_, r) => ys.map((_, c) => [r, c]))
    .sort(([r, c], [s, t]) => nearness(r, c) - nearness(s, t));
  return picture("The matrix in relief", WIDTH, HEIGHT, [
    ...farToNear.map(([r, c]) => column(r, c)),
    ...farToNear.flatMap(([r, c]) => pin(r, c)),
    ...[0, xs.length - 1].map((r) => label(`x ${xs[r]}`, r + 0.5, besideRows)),
    ...[0, ys.length - 1].map((c) => label(`y ${ys[c]}`, besideColumns, c + 0.5)),
  ]);
}
