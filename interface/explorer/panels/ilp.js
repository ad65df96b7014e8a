// The match-pair ILP, with its conflicts.

import { conflict, matchPairModel } from "../maths/ilp.js";
import { allLcs, lcsLength, placements } from "../maths/lcs.js";
import { byId, counted, html, picture, put, svg, visible } from "../widgets/dom.js";
import { grid } from "../widgets/grid.js";

/** @import { Match } from "../maths/ilp.js" */
/** @import { Word } from "../maths/lcs.js" */

const [PITCH, MOST_ROWS_LISTED] = [40, 400];

/** @type {(match: Match) => string} */
const nameOf = ({ i, j }) => `x[${i},${j}]`;

/** @type {(a: Word, b: Word) => void} */
export function showIlp(a, b) {
  const { matches, rows, crossings } = matchPairModel(a, b);
  /** @type {Set<Match>} */
  let chosen = new Set();
  /** @type {Match | undefined} */
  let visited;
  /** @type {(i: number, j: number) => Match | undefined} */
  const matchAt = (i, j) => matches.find((match) => match.i === i && match.j === j);
  /** @type {(row: Match[]) => boolean} */
  const isBroken = (row) => row.filter((match) => chosen.has(match)).length > 1;
  /** @type {(match: Match) => (string | false)[]} */
  const classesOf = (match) => [
    "match",
    chosen.has(match) && "on",
    chosen.has(match) && [...chosen].some((other) => conflict(match, other)) && "broken",
    match === visited && "visited",
    !!visited && conflict(match, visited) && "conflict",
  ];

  const cells = grid(byId("ilp-grid"), {
    label: "The matches",
    rows: a.map((symbol, i) => `${i} ${visible(symbol)}`),
    columns: b.map((symbol, j) => `${j}\n${visible(symbol)}`),
    visit(i, j) {
      visited = matchAt(i, j) ?? visited;
      paint();
    },
    press(i, j) {
      const match = matchAt(i, j);
      if (match && !chosen.delete(match)) chosen.add(match);
      choose([...chosen]);
    },
  });

  function paint() {
    cells.paint((i, j) => {
      const match = matchAt(i, j);
      if (!match) return { label: "no match" };
      const [classes, value] = [classesOf(match), +chosen.has(match)];
      const text = !value && classes.includes("conflict") ? "×" : value;
      return { text, classes, label: `${nameOf(match)} = ${value}` };
    });
    put("ilp-picture", drawing(a, b, matches, classesOf));
    const shown = rows.filter((row) => !visited || row.includes(visited))
      .sort((p, q) => +isBroken(q) - +isBroken(p));
    const cut = shown.length > MOST_ROWS_LISTED ? `, of which the first ${MOST_ROWS_LISTED}` : "";
    const scope = visited ? `with ${nameOf(visited)}` : "in all";
    put("ilp-heading", `${counted(shown.length, "constraint")} ${scope}${cut}`);
    put(
      "ilp-rows",
      ...shown.slice(0, MOST_ROWS_LISTED).map((row) =>
        html(
          "li",
          { class: isBroken(row) ? "broken" : "" },
          row.length ? `${row.map(nameOf).join(" + ")} ≤ 1` : "0 ≤ 1 (a position with no match)",
        )
      ),
    );
  }

  /** @type {(these: Match[]) => void} */
  function choose(these) {
    chosen = new Set(these);
    const [broken, optimum] = [rows.filter(isBroken).length, lcsLength(a, b)];
    const feasible = chosen.size === optimum
      ? "optimal"
      : `feasible, and the optimum is ${optimum}`;
    const verdict = broken ? `infeasible, with ${counted(broken, "broken constraint")}` : feasible;
    put("ilp-state", `Objective ${chosen.size}: ${verdict}.`);
    paint();
  }

  byId("ilp-clear").onclick = () => {
    visited = undefined;
    choose([]);
  };
  byId("ilp-optimum").onclick = () => {
    const [word] = allLcs(a, b);
    const [inA, inB] = [a, b].map((string) => placements(word, string).at(0));
    choose(inA.flatMap((i, k) => matchAt(i, inB[k]) ?? []));
  };
  byId("ilp-all").onclick = () => {
    visited = undefined;
    paint();
  };
  put(
    "ilp-size",
    `${counted(matches.length, "variable")} and ${counted(rows.length, "constraint")}: `,
    `one for each position, and ${crossings.toLocaleString("en")} for crossing pairs.`,
  );
  choose([]);
}

/** @type {(a: Word, b: Word, matches: Match[], classesOf: (m: Match) => (string | false)[]) => Node} */
function drawing(a, b, matches, classesOf) {
  /** @type {(position: number) => number} */
  const x = (position) => PITCH * (position + 0.5);
  const lines = matches.map((match) => {
    const classes = classesOf(match).filter(Boolean);
    const ends = { x1: x(match.i), y1: 24, x2: x(match.j), y2: 96 };
    return { classes, line: svg("line", { class: classes.join(" "), ...ends }) };
  });
  return picture("The matches as lines", PITCH * Math.max(a.length, b.length), 120, [
    ...lines.sort((p, q) => p.classes.length - q.classes.length).map(({ line }) => line),
    ...a.map((symbol, i) => svg("text", { x: x(i), y: 12 }, visible(symbol))),
    ...b.map((symbol, j) => svg("text", { x: x(j), y: 108 }, visible(symbol))),
  ]);
}
