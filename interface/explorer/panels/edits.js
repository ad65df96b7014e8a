// The matrix of LCS lengths, flat and in relief, and what an edit does to one of its cells.

import { allLcs, lcsLength, range } from "../maths/lcs.js";
import { keyOf } from "../maths/rules.js";
import { byId, field, html, on, put, spelled } from "../widgets/dom.js";
import { legend, matrix } from "../widgets/matrix.js";
import { relief } from "../widgets/relief.js";
import { demand, OPERATIONS } from "./operations.js";

/** @import { Pair } from "../maths/edits.js" */

/** @type {Pair} */
let chosen = ["", ""];
/** @type {Pair | undefined} */
let edited;
/** @type {ReturnType<typeof matrix>} */
let flat;

export function startEdits() {
  const inputs = ["x", "y", "operation", "position", "order", "prefix", "suffix"];
  on("input", inputs.map((name) => `edits-${name}`), update);
  on("input", ["edits-turn", "edits-tilt", "edits-zoom"], drawRelief);
  on("click", ["edits-go"], () => edited && choose(edited));
  steerByPointer(byId("edits-relief"));
  update();
}

/** @type {(pair: Pair) => void} */
function choose([x, y]) {
  field("edits-x").value = x;
  field("edits-y").value = y;
  update();
}

function update() {
  const operation = field("edits-operation").value;
  for (const label of byId("panel-edits").querySelectorAll("label")) {
    label.hidden = (label.dataset.for ?? operation) !== operation;
  }
  let [why, error] = ["", ""];
  edited = undefined;
  try {
    readPair();
    ({ edited, why } = OPERATIONS[operation](...chosen));
  } catch (problem) {
    if (!(problem instanceof RangeError)) throw problem;
    error = problem.message;
  }
  put("edits-error", error);
  put("edits-why", why);
  put("edits-before", ...facts("Chosen", chosen));
  put("edits-after", ...(edited ? facts("Edited", edited) : []));
  field("edits-go").disabled = !edited;
  flat.setTabStop(chosen);
  flat.paint((pair) => {
    const length = lcsLength(...pair);
    return { text: length, classes: [`length-${length}`, roleOf(pair)] };
  });
  drawRelief();
}

function readPair() {
  const [x, y] = ["edits-x", "edits-y"].map((id) => field(id).value.trim());
  demand([x, y].every((bits) => /^[01]{1,5}$/.test(bits)), "x and y are one to five of 0 and 1.");
  if (x.length !== chosen[0].length || y.length !== chosen[1].length) {
    flat = matrix("edits-flat", x.length, y.length, { label: "LCS lengths", press: choose });
    put("edits-legend", ...legend(Math.min(x.length, y.length)));
  }
  if (y.length !== chosen[1].length) {
    field("edits-order").value = [y.length - 1, ...range(y.length - 1)].join("");
    field("edits-position").max = `${y.length - 1}`;
  }
  chosen = [x, y];
}

/** @type {(pair: Pair) => string} */
const roleOf = (pair) =>
  keyOf(pair) === keyOf(chosen) ? "before" : edited && keyOf(pair) === keyOf(edited) ? "after" : "";

/** @type {(name: string, pair: Pair) => HTMLElement[]} */
function facts(name, [x, y]) {
  const words = allLcs([...x], [...y]).flatMap((word) => [" ", spelled(word)]).slice(1);
  const values = [[spelled(x)], [spelled(y)], [lcsLength(x, y)], words];
  return [html("th", { scope: "row" }, name), ...values.map((value) => html("td", {}, ...value))];
}

function drawRelief() {
  const [turn, tilt, zoom] = ["turn", "tilt", "zoom"].map((name) =>
    field(`edits-${name}`).valueAsNumber
  );
  put("edits-relief", relief(chosen[0].length, chosen[1].length, { turn, tilt, zoom }, roleOf));
}

/** @type {(host: HTMLElement) => void} Dragging turns the relief; a click chooses a column. */
function steerByPointer(host) {
  host.addEventListener("pointerdown", (start) => {
    const { x, y } = /** @type {Element} */ (start.target).closest("g")?.dataset ?? {};
    const [turn, tilt] = [field("edits-turn").valueAsNumber, field("edits-tilt").valueAsNumber];
    let dragged = false;
    host.setPointerCapture(start.pointerId);
    host.onpointermove = (event) => {
      const [right, down] = [event.clientX - start.clientX, event.clientY - start.clientY];
      dragged ||= Math.hypot(right, down) > 4;
      if (!dragged) return;
      field("edits-turn").valueAsNumber = (turn - right / 2 + 180 + 3600) % 360 - 180;
      field("edits-tilt").valueAsNumber = tilt + down / 2;
      drawRelief();
    };
    host.onpointerup = () => !dragged && x && y && choose([x, y]);
    host.onlostpointercapture = () => host.onpointermove = host.onpointerup = null;
  });
}
