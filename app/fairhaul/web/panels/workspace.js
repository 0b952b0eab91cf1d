// A map, a table and an inspector that share one selection, which the URL records.

import { announce, button, fill, h } from "../lib/dom.js";
import { remember } from "../lib/router.js";
import { NetworkMap } from "../map/map.js";
import { address, endsOf, route } from "../model/network.js";
import { searchWords } from "./columns.js";
import { Grid } from "./grid.js";

/**
 * `overview` fills the inspector while nothing is selected, and `detail(receiver, signal)` while something is.
 * `kept` is the part of the query that stays in the URL whatever is selected.
 * `table` holds the options of the grid. The view's `query` may name a receiver to start with.
 */
export class Workspace {
  #inspector = h("aside.inspector", { "aria-label": "Details", tabindex: -1 });
  #selection = new AbortController();
  #options;
  /** The overview is kept as it was left, so that a long list can be worked through. */
  #overview = { element: null, scrollTop: 0 };
  #spotlit = null;

  constructor(options) {
    const { network, colourings, marked, header, table, signal } = (this.#options = options);
    const choose = (receiver, clicked) => (clicked ? this.#visit(receiver) : this.select(receiver, { reveal: true }));
    this.grid = new Grid({
      label: "Links",
      empty: "This network has no links.",
      items: network.receivers,
      words: searchWords,
      ...table,
      choose,
      signal,
    });
    this.map = new NetworkMap(network, colourings, {
      marked,
      signal,
      pick: (receiver) => this.select(receiver),
      step: (rows) => this.grid.step(rows),
    });
    this.element = h("div.workspace", header, this.map.element, this.#inspector, this.grid.element);
    signal.addEventListener("abort", () => this.#selection.abort());
    const escape = ({ key, target }) =>
      key === "Escape" &&
      !target.closest("dialog, #sidebar input, .dock input") &&
      !document.querySelector(":popover-open") &&
      this.select(null);
    addEventListener("keydown", escape, { signal });
  }

  /** Call it once the element is in the document. */
  open(query) {
    this.select(this.#options.network.find(query), { reveal: true });
  }

  select(receiver = null, { reveal = false } = {}) {
    const { network } = this.#options;
    const hadFocus = this.#inspector.contains(document.activeElement);
    const culprit = receiver && network.byDegradation && network.worstInterfererOf(receiver);
    this.#leave(receiver);
    if (culprit) {
      this.map.highlight({ interferers: [culprit] });
      this.map.reveal([...endsOf([receiver]), culprit.place]);
    } else if (receiver && reveal) this.map.reveal(endsOf([receiver]));
    const content = receiver ? this.#detail(receiver) : (this.#overview.element ??= h("div", this.#options.overview()));
    fill(this.#inspector, content).scrollTop = receiver ? 0 : this.#overview.scrollTop;
    if (hadFocus) this.#inspector.focus({ preventScroll: true });
    if (receiver) announce(`${receiver.id}, ${route(receiver)}`);
  }

  /** Ends whatever is open, and makes `selected` the selection. */
  #leave(selected) {
    this.#selection.abort();
    this.#selection = new AbortController();
    if (this.#overview.element?.isConnected) this.#overview.scrollTop = this.#inspector.scrollTop;
    this.#spotlit?.removeAttribute("aria-current");
    this.map.askForSite(null);
    this.map.highlight({ selected, interferers: [], spotlight: null, draft: [] });
    this.grid.select(selected);
    remember({ ...this.#options.kept, ...(selected && address(selected)) });
  }

  /** Gives the inspector to a task. `build(signal)` returns its `content`, and what to `start` once that is shown. */
  begin(title, build) {
    this.#leave(null);
    const { content, start } = build(this.#selection.signal);
    fill(this.#inspector, h("section.chosen", h("h2", title), this.#closeButton()), content).scrollTop = 0;
    this.map.element.scrollIntoView({ block: "nearest" });
    start();
  }

  /** Shows a part of the network alone, and marks the `control` that asked for it. A second press ends that. */
  spotlight(part, control) {
    const again = control.hasAttribute("aria-current");
    this.#leave(null);
    if (again) return;
    this.#spotlit = control;
    control.setAttribute("aria-current", "true");
    this.map.highlight({ spotlight: part });
    this.#fit(part);
  }

  #closeButton() {
    const names = { "aria-label": "Back to the overview", title: "Back to the overview (Esc)" };
    return button(".close", "×", () => this.select(null), names);
  }

  #detail(receiver) {
    const others = (receiver.link && this.#options.network.hops.get(receiver.id)) ?? [receiver];
    const way = (other) => {
      const label = [route(other), other.polarization && `, ${other.polarization}`];
      return button("", label, () => this.select(other), { "aria-pressed": `${other === receiver}` });
    };
    const head = h(
      "section.chosen",
      h("h2", receiver.terminal ? "Terminal" : "Link"),
      this.#closeButton(),
      h("h3", receiver.id),
      h("div.segments", { role: "group", "aria-label": "Direction" }, others.map(way)),
    );
    return [head, this.#options.detail(receiver, this.#selection.signal)];
  }

  /** A button that selects a receiver. */
  jump(receiver, label = receiver.id) {
    return button(".link", label, () => this.#visit(receiver));
  }

  /** Where the page scrolls, as on a phone, the map may be out of sight. */
  #visit(receiver) {
    this.select(receiver, { reveal: true });
    this.map.element.scrollIntoView({ block: "nearest" });
  }

  #fit({ receivers, places }) {
    this.map.fit([...endsOf(receivers), ...places], 0.85);
    this.map.element.scrollIntoView({ block: "nearest" });
  }

  /** A button that fits the map to a part of the network. */
  showPart(part, label = "Show on the map") {
    return button("", label, () => this.#fit(part));
  }
}
