// The DP table, every LCS, its placements, and the backtracking that finds the chosen one.

import { allLcs, backtrack, lcsTable, placements } from "../maths/lcs.js";
import { choices } from "../widgets/choices.js";
import { byId, counted, put, spelled, visible } from "../widgets/dom.js";
import { grid } from "../widgets/grid.js";

/** @import { Step, Word } from "../maths/lcs.js" */

const MILLISECONDS_A_STEP = 550;
const ARROWS = { up: "↑", left: "←", take: "↖", end: "" };
/** @type {ReturnType<typeof setInterval> | undefined} */
let timer;

/** @type {(a: Word, b: Word) => void} */
export function showDerivation(a, b) {
  const words = allLcs(a, b);
  const walker = walkOn(a, b);

  /** @type {(word: Word, follow: (steps: Step[]) => void) => void} */
  function chooseWord(word, follow) {
    const ways = [placements(word, a), placements(word, b)];
    const chosen = ways.map(({ at }) => at(0));
    const path = () => backtrack(a.length, b.length, chosen[0], chosen[1]);
    ["first", "second"].forEach((name, side) => {
      const { count, at } = ways[side];
      put(`${name}-count`, `${counted(count, "placement")} in the ${name} string`);
      choices(`${name}-placements`, count, 12, (k) => spelled([a, b][side], at(k)), (k) => {
        chosen[side] = at(k);
        walker.play(path());
      });
    });
    follow(path());
  }

  put("derivation-summary", `${counted(words.length, "LCS")} of length ${words[0].length}.`);
  choices(
    "derivation-lcs",
    words.length,
    24,
    (k) => spelled(words[k]),
    (k) => chooseWord(words[k], walker.play),
  );
  chooseWord(words[0], walker.showWhole);
}

/** @type {(a: Word, b: Word) => Record<"play" | "showWhole", (steps: Step[]) => void>} */
function walkOn(a, b) {
  const table = lcsTable(a, b);
  const [rows, columns] = [a, b].map((word) => ["", ...word.map(visible)]);
  const cells = grid(byId("derivation-table"), { label: "The DP table", rows, columns });
  /** @type {Step[]} */
  let steps = [];
  let now = 0;

  /** @type {(step: number) => void} */
  function showUpTo(step) {
    now = step;
    const walked = steps.slice(0, now + 1);
    cells.paint((i, j) => {
      const here = walked.find((step) => step.i === i && step.j === j);
      const matches = i > 0 && j > 0 && a[i - 1] === b[j - 1];
      return {
        text: `${here ? ARROWS[here.move] : ""}${table[i][j]}`,
        classes: [
          matches && "match",
          !!here && `walked ${here.move}`,
          here === steps[now] && "now",
        ],
      };
    });
    const taken = walked.filter(({ move }) => move === "take").map(({ i }) => a[i - 1]).reverse();
    put("walk-caption", ...caption(steps[now], a, b), " Taken: ", spelled(taken));
    if (now === steps.length - 1) pause();
  }

  /** @type {(step: number) => void} */
  function walkTo(step) {
    showUpTo(step);
    byId("derivation-table").querySelector(".now")?.scrollIntoView({
      block: "nearest",
      inline: "nearest",
    });
  }

  /** @type {(from: number) => void} */
  function playFrom(from) {
    pause();
    timer = setInterval(() => walkTo(now + 1), MILLISECONDS_A_STEP);
    put("walk-play", "Pause");
    walkTo(from);
  }

  const next = () => (now + 1) % steps.length;
  byId("walk-play").onclick = () => timer === undefined ? playFrom(next()) : pause();
  byId("walk-step").onclick = () => (pause(), walkTo(next()));
  byId("walk-end").onclick = () => showUpTo(steps.length - 1);
  return {
    showWhole: (path) => showUpTo((steps = path).length - 1),
    play(path) {
      steps = path;
      playFrom(matchMedia("(prefers-reduced-motion)").matches ? steps.length - 1 : 0);
    },
  };
}

function pause() {
  clearInterval(timer);
  timer = undefined;
  put("walk-play", "Play backtracking");
}

/** @type {(step: Step, a: Word, b: Word) => (Node | string)[]} */
function caption({ i, j, move }, a, b) {
  if (move === "end") return ["The cell holds 0, so nothing is left to take."];
  const symbol = spelled([move === "left" ? b[j - 1] : a[i - 1]]);
  if (move === "take") return ["Both prefixes end in ", symbol, ": take it."];
  return [`The cell ${move === "up" ? "above" : "to the left"} is as good: skip `, symbol, "."];
}
