// A menu of files to download.

import { download, path } from "../lib/api.js";
import { button, h } from "../lib/dom.js";
import { attempt } from "../lib/problems.js";

/** `entries` are `[label, hint, route, format]`. */
export function downloadMenu(entries) {
  const outlet = h("div");
  const item = ([label, hint, route, format]) => {
    const fetchIt = async () => {
      await download(route, { format });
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

/** The retunes of a plan with `supposed` changes are not for a controller. */
export function planExports({ id }, supposed) {
  const [plan, file, map] = ["", "/export", "/map"].map((tail) => path`plans/${id}` + tail);
  const retunes = [
    ["RFC 8561", "retunes for a controller", file, "rfc8561"],
    ["ONF TR-532", "retunes for a controller", file, "onf"],
  ];
  return downloadMenu([
    ["Excel", "imports again unchanged", file, "xlsx"],
    ["CSV", "imports again unchanged", file, "csv"],
    ["GeoJSON", "for a GIS", file, "geojson"],
    ["KML", "for Google Earth", file, "kml"],
    ...(supposed ? [] : retunes),
    ["PNG", "the map", map, "png"],
    ["SVG", "the map", map, "svg"],
    ["JSON", "the plan as the API gives it", plan],
  ]);
}
