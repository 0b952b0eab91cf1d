// A menu of files to download.

import { download, path } from "../lib/api.js";
import { button, h } from "../lib/dom.js";
import { attempt } from "../lib/problems.js";
import { isUnmended } from "../model/settings.js";

/** `entries` are `[label, hint, route, query]`. */
export function downloadMenu(entries) {
  const outlet = h("div");
  const item = ([label, hint, route, query]) => {
    const fetchIt = async () => {
      await download(route, query);
      menu.hidePopover();
    };
    return button("", [h("b", label), " ", h("small", hint)], ({ currentTarget }) =>
      attempt(currentTarget, outlet, fetchIt),
    );
  };
  const place = () => {
    const { bottom, right } = opener.getBoundingClientRect();
    Object.assign(menu.style, { top: `${bottom + scrollY + 4}px`, left: `max(8px, ${right}px - var(--menu-width))` });
  };
  const menu = h("div.menu", { id: "downloads", popover: "auto", onbeforetoggle: place }, entries.map(item), outlet);
  const opener = h("button.opens", { type: "button", popovertarget: menu.id }, "Export");
  return [opener, menu];
}

export function workOrderButton(plan, outlet) {
  const fetchIt = () => download(path`plans/${plan.id}/export`, { format: "work-order" });
  const hint = { title: "A workbook: remote steps, visits by site and licence changes" };
  return button(
    isUnmended(plan) ? "" : ".primary",
    "Work order",
    ({ currentTarget }) => attempt(currentTarget, outlet, fetchIt),
    hint,
  );
}

/** The retunes of a plan with `supposed` changes are not for a controller. */
export function planExports({ plan: { id }, byDegradation }, supposed) {
  const [plan, file, map] = ["", "/export", "/map"].map((tail) => path`plans/${id}` + tail);
  const color = byDegradation ? "degradation" : "carrier";
  const retunes = [
    ["RFC 8561", "retunes for a controller", file, { format: "rfc8561" }],
    ["ONF TR-532", "retunes for a controller", file, { format: "onf" }],
  ];
  return downloadMenu([
    ["Excel", "imports again unchanged", file, { format: "xlsx" }],
    ["CSV", "imports again unchanged", file, { format: "csv" }],
    ["GeoJSON", "for a GIS", file, { format: "geojson" }],
    ["KML", "for Google Earth", file, { format: "kml" }],
    ...(supposed ? [] : retunes),
    ["PNG", `the map, by ${color}`, map, { format: "png", color }],
    ["SVG", `the map, by ${color}`, map, { format: "svg", color }],
    ["JSON", "the plan as the API gives it", plan],
  ]);
}
