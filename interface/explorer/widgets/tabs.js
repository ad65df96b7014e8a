// The tabs. The address names the open one, so that it can be linked to and reloaded.

import { byId } from "./dom.js";

/** @type {(names: string[], opened: (name: string) => void) => void} */
export function tabs(names, opened) {
  let current = "";

  /** @type {(name: string) => void} */
  function open(name) {
    if (name === current) return;
    current = name;
    for (const other of names) {
      byId(`tab-${other}`).ariaSelected = `${other === name}`;
      byId(`tab-${other}`).tabIndex = other === name ? 0 : -1;
      byId(`panel-${other}`).hidden = other !== name;
    }
    opened(name);
  }

  /** @type {(name: string, history: "assign" | "replace") => void} */
  function goTo(name, history) {
    open(name);
    byId(`tab-${name}`).focus();
    location[history](`#${name}`);
  }

  names.forEach((name, k) => {
    byId(`tab-${name}`).addEventListener("click", () => goTo(name, "assign"));
    byId(`tab-${name}`).addEventListener("keydown", (event) => {
      const target = { ArrowLeft: k - 1, ArrowRight: k + 1, Home: 0, End: -1 }[event.key];
      if (target === undefined || event.altKey || event.metaKey) return;
      event.preventDefault();
      goTo(names[(target + names.length) % names.length], "replace");
    });
  });
  const follow = () => open(names.find((name) => location.hash === `#${name}`) ?? names[0]);
  addEventListener("hashchange", follow);
  follow();
}
