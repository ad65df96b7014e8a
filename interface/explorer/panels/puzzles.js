// Fill a goal from the fewest cells.

import { lcsLength } from "../maths/lcs.js";
import { keyOf, RULES } from "../maths/rules.js";
import { board } from "../widgets/board.js";
import { byId, counted, field, html, on, put } from "../widgets/dom.js";
import { matrix } from "../widgets/matrix.js";

/** @import { Pair } from "../maths/edits.js" */
/**
 * @typedef {{difficulty: string, n: number, m: number, rules: string[], goal: Pair[],
 *   answer: Pair[]}} Puzzle
 */

const peeked = new Set();

/** @type {(puzzles: Puzzle[]) => void} */
export function startPuzzles(puzzles) {
  const options = puzzles.map((_, k) => html("option", { value: k }));
  /** @type {(k: number, mark: string) => string} */
  const name = (k, mark) => options[k].textContent = `${k + 1} (${puzzles[k].difficulty})${mark}`;
  options.forEach((_, k) => name(k, ""));
  put("puzzle-level", ...options);

  function open() {
    const k = Number(field("puzzle-level").value);
    play(puzzles[k], () => name(k, " ★"));
  }
  on("change", ["puzzle-level"], open);
  on("click", ["puzzle-clear"], open);
  open();
}

/** @type {(puzzle: Puzzle, won: () => void) => void} */
function play({ n, m, rules, goal, answer }, won) {
  const wanted = new Set(goal.map(keyOf));
  const cells = board("puzzle-board", n, m, showPicks);

  function showPicks() {
    cells.fillBy([]);
    put("puzzle-state", `${counted(cells.picked.size, "cell")} picked.`);
  }

  function verdict() {
    const known = cells.fillBy(rules);
    const missing = [...wanted].filter((key) => !known.has(key)).length;
    const extra = known.size - (wanted.size - missing);
    const picks = counted(cells.picked.size, "cell");
    if (missing || extra) return `Not yet: ${missing} of the goal missing, ${extra} outside it.`;
    if (cells.picked.size > answer.length) return `Correct with ${picks}, but fewer will do.`;
    if (!peeked.has(answer)) won();
    return `Optimal: ${picks}, and no fewer will do.`;
  }

  byId("puzzle-check").onclick = () => put("puzzle-state", verdict());
  byId("puzzle-answer").onclick = () => {
    peeked.add(answer);
    cells.picked.clear();
    answer.forEach((pair) => cells.picked.set(keyOf(pair), pair));
    put("puzzle-state", verdict());
  };
  put(
    "puzzle-rules",
    ...rules.map((rule) =>
      html("li", {}, html("b", {}, RULES[rule].name), ` ${RULES[rule].statement}`)
    ),
  );
  matrix("puzzle-goal", n, m, { label: "The goal" }).paint((pair) => {
    const length = lcsLength(...pair);
    return wanted.has(keyOf(pair)) ? { text: length, classes: [`length-${length}`] } : {};
  });
  showPicks();
}
