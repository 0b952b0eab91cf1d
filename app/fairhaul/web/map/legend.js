// The map's key: the choice of colouring, its classes, and the marks that this network uses.

import { button, fill, h, svg } from "../lib/dom.js";
import { whole } from "../lib/format.js";
import { ALERT, ALERT_WASH, INK, UNPLANNED } from "./palette.js";
import { LOCK_OUTLINE } from "./shapes.js";

const glyph = (...shapes) => svg("svg.glyph", { viewBox: "0 0 22 12", "aria-hidden": "true" }, shapes);
const path = (d, attributes) => svg("path", { d, fill: "none", ...attributes });
const disc = (colour) => svg("circle", { cx: 11, cy: 6, r: 4, fill: colour, stroke: INK, "stroke-width": 1.3 });

export const swatch = ({ colour, dash }) =>
  glyph(path("M0 6H22", { stroke: colour, "stroke-width": 4.5, "stroke-dasharray": dash.join(" ") || null }));

const padlock = (attributes) => svg("path", { d: LOCK_OUTLINE, "fill-rule": "evenodd", ...attributes });

export const pinMark = () => svg("svg.lock", { viewBox: "0 0 12 12", role: "img", "aria-label": "pinned" }, padlock());

function marks({ network, marked }) {
  const places = [...network.places.values()];
  const paired = places.some(({ sends }) => sends.size);
  const numbered = network.links.some(({ row }) => row?.carrier);
  return [
    network.links.length && [
      glyph(path("M0 6H15", { stroke: INK, "stroke-width": 2 }), path("M22 6l-8-4v8z", { fill: INK })),
      "Direction of signal",
    ],
    paired && [glyph(disc("#fff")), "Sends low"],
    paired && [glyph(disc(INK)), numbered ? "Sends high (′)" : "Sends high"],
    places.some(({ sends }) => sends.has("by band")) && [glyph(disc(UNPLANNED)), "High or low, by band"],
    places.some(({ sends }) => sends.size > 1) && [
      glyph(disc("#fff"), path("M7 6a4 4 0 0 1 8 0z", { fill: INK })),
      "Mixed site",
    ],
    network.terminals.length && [
      glyph(path("M11 1l5 5-5 5-5-5z", { stroke: INK, "stroke-width": 1.3 })),
      "Satellite terminal",
    ],
    places.some(({ external }) => external) && [
      glyph(path("M18 6L6 1l3 5-3 5z", { stroke: INK, "stroke-width": 1.3 })),
      "Other operator",
    ],
    network.planned &&
      network.receivers.some(({ link, terminal }) => (link ?? terminal).pinned) && [
        glyph(padlock({ transform: "translate(5)", fill: INK })),
        "Pinned",
      ],
    marked && [
      glyph(
        path("M0 6H22", { stroke: marked.colour ?? ALERT_WASH, "stroke-width": 10 }),
        marked.places.length > 0 &&
          svg("circle", { cx: 11, cy: 6, r: 4.5, fill: "none", stroke: ALERT, "stroke-width": 1.5 }),
      ),
      marked.label,
    ],
  ].filter(Boolean);
}

function toggle(selector, label, pressed, onclick, attributes) {
  return button(selector, label, onclick, { "aria-pressed": `${pressed}`, ...attributes });
}

/** `change` is called with `{colouring, isolated}`. */
export function legend(colourings, scene, change) {
  let { colouring, isolated } = scene;
  const list = h("div.classes", { role: "group", "aria-label": "Classes. Choose one to show it alone." });
  const press = (group, chosen) =>
    [...group.children].forEach(
      (child) => child.hasAttribute("aria-pressed") && child.setAttribute("aria-pressed", `${child === chosen}`),
    );

  function classButton(entry) {
    const label = [swatch(entry), h("b", entry.label), h("span", entry.detail), h("i", whole(entry.receivers.length))];
    const isolate = ({ currentTarget }) => {
      isolated = isolated === entry ? null : entry;
      press(list, isolated && currentTarget);
      change({ colouring, isolated });
    };
    return toggle(".class", label, false, isolate, { title: "Show alone" });
  }
  function show(chosen) {
    [colouring, isolated] = [chosen, null];
    fill(list, h("div.class.units", h("span", chosen.unit), h("i", "receivers")), chosen.classes.map(classButton));
  }
  const choose =
    (chosen) =>
    ({ currentTarget }) => {
      press(choices, currentTarget);
      show(chosen);
      change({ colouring, isolated });
    };
  const buttons = colourings.map((option) => toggle("", option.name, option === colouring, choose(option)));
  const choices = h("div.segments", { role: "group", "aria-label": "Colour by" }, buttons);
  show(colouring);
  const key = h(
    "ul.marks",
    marks(scene).map((mark) => h("li", mark)),
  );
  return h(
    scene.network.planned ? "div.legend" : "div.legend.slim",
    { role: "group", "aria-label": "Legend" },
    scene.network.planned && [choices, list],
    key,
  );
}
