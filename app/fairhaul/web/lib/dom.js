// Builds elements. Strings only ever become text nodes or attribute values, so a user's names cannot become markup.

const SVG = "http://www.w3.org/2000/svg";

const present = (child) => child !== null && child !== undefined && child !== false && child !== "";

function build(element, classes, rest) {
  const hasAttributes = rest[0]?.constructor === Object;
  if (classes.length) element.setAttribute("class", classes.join(" "));
  for (const [name, value] of Object.entries(hasAttributes ? rest[0] : {})) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (name === "style") Object.assign(element.style, value);
    else if (value !== null && value !== undefined && value !== false) {
      element.setAttribute(name, value === true ? "" : value);
    }
  }
  return fill(element, hasAttributes ? rest.slice(1) : rest);
}

/** `h("a.quiet", {href}, "text", child, [more])`. The attributes may be left out, and empty children are dropped. */
export function h(selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  return build(document.createElement(tag), classes, rest);
}

/** Like `h`, for SVG elements. */
export function svg(selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  return build(document.createElementNS(SVG, tag), classes, rest);
}

/** Replaces an element's children. */
export function fill(element, ...children) {
  const fragment = document.createDocumentFragment();
  for (const child of children.flat(Infinity).filter(present)) fragment.append(child);
  element.replaceChildren(fragment);
  return element;
}

export function button(selector, label, onclick, attributes = {}) {
  return h(`button${selector}`, { type: "button", onclick, ...attributes }, label);
}

/** A select over `[value, label]` pairs. */
export function select(choices, chosen, attributes = {}) {
  const options = choices.map(([value, label]) => h("option", { value, selected: value === chosen }, label));
  return h("select", attributes, options);
}

let fieldCount = 0;

/** A control under its label. */
export function field(label, control, hint) {
  control.id = `field-${++fieldCount}`;
  return h("div.field", h("label", { for: control.id }, label), control, hint && h("small", hint));
}

export function section(title, ...children) {
  return h("section", { "aria-label": title }, h("h2", title), children);
}

/** A list of `[name, value]` pairs. Pairs without a value are left out. */
export function facts(pairs) {
  const known = pairs.filter((pair) => pair && present(pair[1]));
  return h(
    "dl.facts",
    known.map(([name, value, kind]) => h(kind ? `div.${kind}` : "div", h("dt", name), h("dd", value))),
  );
}

/** A plain table. A heading is a title, or `[title, "number"]` for a column of figures. */
export function table(label, headings, rows) {
  const columns = headings.map((heading) => (Array.isArray(heading) ? heading : [heading, "text"]));
  const head = h(
    "tr",
    columns.map(([title, kind]) => h(`th.${kind}`, { scope: "col" }, title)),
  );
  const body = rows.map((cells) =>
    h(
      "tr",
      cells.map((cell, index) => h(`td.${columns[index][1]}`, cell)),
    ),
  );
  return h("div.sheet", h("table", { "aria-label": label }, h("thead", head), h("tbody", body)));
}

/** The first few items, and a button that brings in more. */
export function shortList(selector, items, render, step = 8) {
  const list = h(selector);
  const more = button(".link", "", () => extend(200));
  function extend(size) {
    const shown = list.children.length;
    list.append(...items.slice(shown, shown + size).map((item) => h("li", render(item))));
    more.textContent = `Show more (${items.length - list.children.length} left)`;
    more.hidden = list.children.length === items.length;
  }
  extend(items.length > 1.5 * step ? step : items.length);
  return [list, more];
}

/** Tells a screen reader about a change that does not move the focus. */
export function announce(text) {
  document.getElementById("announcer").textContent = text;
}
