// A sortable, searchable table that keeps only the rows in sight in the document, so any length stays quick.
//
// A column is `{title, unit, value, show, number, width, minor, worstFirst}`: `value` gives what is sorted by, and
// `show` what is seen. Without a `width` it fits its text. A `minor` column is left out on a phone, and a `worstFirst`
// one starts with its largest value.

import { button, fill, h } from "../lib/dom.js";
import { NONE, whole } from "../lib/format.js";
import { clamp } from "../lib/scales.js";

const ROW_PX = 28;
const SPARE_ROWS = 5;
const SIZES = ["closed", "usual", "tall"];

const names = new Intl.Collator("en", { numeric: true });
const absent = (value) => value === null || value === undefined;
const fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

const cellClasses = ({ number, minor }) => `${number ? ".number" : ""}${minor ? ".wide-only" : ""}`;

function widthPx({ width, value }, items) {
  const longest = () => items.reduce((length, item) => Math.max(length, value(item)?.length ?? 0), 0);
  return width ?? clamp(42 + 6.2 * longest(), 84, 230);
}

export class Grid {
  #body = h("tbody");
  #gaps = [0, 1].map(() => h("tr", { "aria-hidden": "true" }));
  #rows = new Map();
  #tally = h("span.quiet", { role: "status" });
  #texts = new Map();
  #terms = [];
  #active = null;
  #options;
  #table;
  #scroller;
  #sorted;
  #sorting;
  /** The items that pass the search, in the order shown. */
  shown;

  /** `words` gives an item's searchable text, and `choose` is called with the item picked, and whether by a click. */
  constructor(options) {
    const { label, columns, items, sortBy, signal } = (this.#options = options);
    const heading = (column) => {
      const title = [column.title, column.unit && [" ", h("span.unit", column.unit)]];
      const cell = { scope: "col", style: { width: `${widthPx(column, items)}px` } };
      return h(
        `th${cellClasses(column)}`,
        cell,
        button("", title, () => this.#sort(column)),
      );
    };
    const grid = { role: "grid", tabindex: 0, "aria-label": label, onkeydown: (event) => this.#key(event) };
    this.#table = h("table", grid, h("thead", h("tr", { "aria-rowindex": 1 }, columns.map(heading))), this.#body);
    this.#scroller = h("div.grid-rows", { tabindex: -1, onscroll: () => this.#slide() }, this.#table);
    const oninput = ({ target }) => {
      this.#terms = fold(target.value).split(/\s+/).filter(Boolean);
      if (this.element.dataset.size === "closed") this.#resize(1);
      this.#filter();
    };
    const search = h("input", {
      type: "search",
      placeholder: "Search: link, site or MHz",
      "aria-label": `Search the ${label.toLowerCase()}`,
      oninput,
    });
    const resize = (sign, title, change) =>
      button(".resize", sign, () => this.#resize(change), { "aria-label": title, title });
    const tools = h(
      "div.grid-tools",
      h("h2", label),
      this.#tally,
      search,
      resize("▴", "Larger table", 1),
      resize("▾", "Smaller table", -1),
    );
    this.element = h("section.dock", { "aria-label": label, "data-size": "usual" }, tools, this.#scroller);
    this.#sorted = items;
    this.#sort(columns.find(({ title }) => title === sortBy) ?? columns[0]);
    const observer = new ResizeObserver(() => this.#slide());
    observer.observe(this.#scroller);
    signal.addEventListener("abort", () => observer.disconnect());
  }

  #resize(change) {
    const { dataset } = this.element;
    dataset.size = SIZES[clamp(SIZES.indexOf(dataset.size) + change, 0, SIZES.length - 1)];
  }

  #sort(column) {
    const direction = this.#sorting?.column === column ? -this.#sorting.direction : column.worstFirst ? -1 : 1;
    this.#sorting = { column, direction };
    const compare = column.number ? (a, b) => a - b : names.compare;
    const keyed = this.#sorted.map((item) => [column.value(item), item]);
    keyed.sort(([a], [b]) => (absent(a) || absent(b) ? absent(a) - absent(b) : direction * compare(a, b)));
    this.#sorted = keyed.map(([, item]) => item);
    this.#table.querySelectorAll("th").forEach((cell, index) => {
      cell.ariaSort = this.#options.columns[index] === column ? ["descending", "ascending"][+(direction > 0)] : null;
    });
    this.#filter();
  }

  #matches(item) {
    if (!this.#texts.has(item)) this.#texts.set(item, fold(this.#options.words(item).join(" ")));
    return this.#terms.every((term) => this.#texts.get(item).includes(term));
  }

  #filter() {
    this.shown = this.#terms.length ? this.#sorted.filter((item) => this.#matches(item)) : this.#sorted;
    this.#tally.textContent = `${this.#terms.length ? `${whole(this.shown.length)} of ` : ""}${whole(this.#sorted.length)}`;
    this.#table.ariaRowCount = this.shown.length + 1;
    this.#scroller.scrollTop = 0;
    this.render();
  }

  #row(item, index) {
    const cell = (column) => {
      const { show, value, number } = column;
      const content = absent(value(item)) ? NONE : (show ?? value)(item);
      return h(`td${cellClasses(column)}`, { title: number ? null : value(item) }, content);
    };
    const active = item === this.#active;
    const attributes = { "aria-rowindex": index + 2, "aria-selected": `${active}` };
    return h("tr", { ...attributes, onclick: () => this.#options.choose(item, true) }, this.#options.columns.map(cell));
  }

  /** Builds the rows in sight anew. */
  render() {
    const empty = this.#terms.length ? "Nothing matches this search." : this.#options.empty;
    const nothing = !this.shown.length && h("tr.nothing", h("td", { colspan: this.#options.columns.length }, empty));
    const { scrollTop, clientHeight } = this.#scroller;
    this.#rows.clear();
    fill(this.#body, this.#gaps[0], nothing, this.#gaps[1]);
    this.#slide({ scrollTop, clientHeight });
  }

  /** Drops the rows that have scrolled away and adds the new ones. The others stay, which spares their layout. */
  #slide({ scrollTop, clientHeight } = this.#scroller) {
    const first = clamp(Math.floor(scrollTop / ROW_PX) - SPARE_ROWS, 0, this.shown.length);
    const end = Math.min(this.shown.length, first + Math.ceil(clientHeight / ROW_PX) + 2 * SPARE_ROWS);
    for (const [index, row] of this.#rows) {
      if (index >= first && index < end) continue;
      row.remove();
      this.#rows.delete(index);
    }
    for (let index = first; index < end; index++) {
      if (this.#rows.has(index)) continue;
      this.#rows.set(index, this.#row(this.shown[index], index));
      (this.#rows.get(index - 1) ?? this.#gaps[0]).after(this.#rows.get(index));
    }
    this.#gaps[0].style.height = `${first * ROW_PX}px`;
    this.#gaps[1].style.height = `${(this.shown.length - end) * ROW_PX}px`;
    this.#table.ariaActiveDescendantElement = this.#body.querySelector("[aria-selected=true]");
  }

  /** Marks an item as the chosen one, and scrolls to it. */
  select(item) {
    this.#active = item;
    const top_px = this.shown.indexOf(item) * ROW_PX;
    const { scrollTop, clientHeight } = this.#scroller;
    if (top_px >= 0) this.#scroller.scrollTop = clamp(scrollTop, top_px + 2 * ROW_PX - clientHeight + 2, top_px);
    this.render();
  }

  /** Chooses the item that lies `rows` further down. */
  step(rows) {
    const item = this.shown[clamp(this.shown.indexOf(this.#active) + rows, 0, this.shown.length - 1)];
    if (item) this.#options.choose(item);
  }

  #key(event) {
    const page = Math.max(1, Math.floor(this.#scroller.clientHeight / ROW_PX) - 1);
    const steps = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, End: Infinity, Home: -Infinity };
    const rows = steps[event.key];
    if (!rows || event.target !== this.#table) return;
    event.preventDefault();
    this.step(rows);
  }
}
