// Shows a plan or study while it runs, and offers to cancel it.

import { call, follow } from "../lib/api.js";
import { button, fill, h } from "../lib/dom.js";
import { attempt } from "../lib/problems.js";

/** Resolves to the final state. `describe(state)` gives `{title, subtitle, text, fraction}`. */
export function watch(route, { signal, show }, describe) {
  const [title, subtitle, text, outlet, outageNote] = [
    h("h1"),
    h("p.quiet"),
    h("p", { role: "status" }),
    h("div"),
    h("div"),
  ];
  const bar = h("progress", { "aria-label": "Progress" });
  const cancel = button("", "Cancel", () => attempt(cancel, outlet, () => call(`${route}/cancel`, { method: "POST" })));
  const card = h(
    "div.document.narrow.running",
    title,
    subtitle,
    bar,
    text,
    outageNote,
    h("div.actions", cancel),
    outlet,
  );
  return follow(route, signal, (state, outage) => {
    const view = describe(state);
    fill(title, view.title);
    fill(subtitle, view.subtitle);
    if (text.textContent !== view.text) fill(text, view.text);
    if (view.fraction !== undefined) bar.value = view.fraction;
    fill(outageNote, outage && h("p.notice", `${outage.message} The page keeps trying.`));
    if (!card.isConnected) show(view.title, card);
  });
}
