// A map, a table and an inspector that share one selection, which the URL records.

import { announce, button, fill, h } from "../lib/dom.js";
import { remember } from "../lib/router.js";
import { NetworkMap } from "../map/map.js";
import { address, endsOf, route } from "../model/network.js";
import { searchWords } from "./columns.js";
import { Grid } from "./grid.js";

/**
 * `overview` fills the inspector while nothing is selected, and `detail(receiver, signal)` while something is.
 * `table` holds the options of the grid. The view's `query` may name a receiver to start with.
 */
export class Workspace {
  #inspector = h("aside.inspector", { "aria-label": "Details", tabindex: -1 });
  #selection = new AbortController();
  #options;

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
      !target.closest("dialog, input") &&
      !document.querySelector(":popover-open") &&
      this.select(null);
    addEventListener("keydown", escape, { signal });
  }

  /** Call it once the element is in the document. */
  open(query) {
    this.select(this.#options.network.find(query), { reveal: true });
  }

  select(receiver = null, { reveal = false } = {}) {
    this.#selection.abort();
    this.#selection = new AbortController();
    const hadFocus = this.#inspector.contains(document.activeElement);
    this.map.highlight({ selected: receiver, interferers: [] });
    this.grid.select(receiver);
    if (receiver && reveal) this.map.reveal(endsOf([receiver]));
    remember(receiver ? address(receiver) : {});
    fill(this.#inspector, receiver ? this.#detail(receiver) : this.#options.overview()).scrollTop = 0;
    if (hadFocus) this.#inspector.focus({ preventScroll: true });
    if (receiver) announce(`${receiver.id}, ${route(receiver)}`);
  }

  #detail(receiver) {
    const others = (receiver.link && this.#options.network.hops.get(receiver.id)) ?? [receiver];
    const way = (other) => {
      const label = [route(other), other.polarization && `, ${other.polarization}`];
      return button("", label, () => this.select(other), { "aria-pressed": `${other === receiver}` });
    };
    const close = button(".close", "×", () => this.select(null), {
      "aria-label": "Back to the overview",
      title: "Back to the overview (Esc)",
    });
    const head = h(
      "section.chosen",
      h("h2", receiver.terminal ? "Terminal" : "Link"),
      close,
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

  /** A button that fits the map to a part of the network. */
  showPart({ receivers, places }, label = "Show on the map") {
    return button("", label, () => {
      this.map.fit([...endsOf(receivers), ...places], 0.85);
      this.map.element.scrollIntoView({ block: "nearest" });
    });
  }
}
