// Works out the counterexamples that the list of properties names.

import { allLcs } from "../maths/lcs.js";
import { byId, counted, html, spelled } from "../widgets/dom.js";

/** @type {(derive: (a: string, b: string) => void) => void} */
export function startProperties(derive) {
  for (const place of byId("panel-properties").querySelectorAll("p")) {
    for (const [a, b] of place.dataset.pairs?.split(",").map((pair) => pair.split(" ")) ?? []) {
      const words = allLcs([...a], [...b]);
      const button = html("button", { "aria-label": `Derive ${a} and ${b}` }, "Derive");
      button.addEventListener("click", () => derive(a, b));
      const found = ` have ${counted(words.length, "LCS")} of length ${words[0].length}: `;
      const list = words.flatMap((word) => [spelled(word), " "]);
      place.append(
        html("span", { class: "example" }, spelled(a), " and ", spelled(b), found, ...list, button),
      );
    }
  }
}
