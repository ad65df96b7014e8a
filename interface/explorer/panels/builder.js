// Pick cells, and see what the chosen rules fill in.

import { RULES } from "../maths/rules.js";
import { board } from "../widgets/board.js";
import { byId, counted, field, html, on, put } from "../widgets/dom.js";

/** @type {ReturnType<typeof board>} */
let cells;

const lengths = () => ["builder-n", "builder-m"].map((id) => Number(field(id).value));

export function startBuilder() {
  for (const [rule, { name, statement }] of Object.entries(RULES)) {
    const box = html("input", { type: "checkbox", id: `rule-${rule}` });
    box.toggleAttribute("checked", rule === "complement" || rule === "reverse");
    box.addEventListener("change", update);
    byId("builder-rules").append(html("label", {}, box, html("b", {}, name), ` ${statement}`));
  }
  on("change", ["builder-n", "builder-m"], clear);
  on("click", ["builder-clear"], clear);
  clear();
}

function clear() {
  const [n, m] = lengths();
  cells = board("builder-board", n, m, update);
  field("rule-swap").disabled = n !== m;
  update();
}

function update() {
  const [n, m] = lengths();
  const known = cells.fillBy(Object.keys(RULES).filter((rule) => field(`rule-${rule}`).checked));
  const all = (2 ** (n + m)).toLocaleString("en");
  put(
    "builder-state",
    `${counted(cells.picked.size, "cell")} picked, ${
      known.size.toLocaleString("en")
    } of ${all} known.`,
  );
}
