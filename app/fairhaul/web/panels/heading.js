// The strip above a view: its title, its figures and what can be done with it.

import { h } from "../lib/dom.js";
import { ALGORITHMS, count, exact, moment } from "../lib/format.js";

export function heading({ title, subtitle = [], actions }, ...below) {
  const words = h("div", h("h1", title), h("p.quiet", subtitle.filter(Boolean).join(" · ")));
  return h("header.heading", h("div.title-row", words, h("div.actions", actions)), below);
}

/** Figures as `[name, value, hint]`. Those without a value are left out. */
export function figures(entries) {
  const known = entries.filter(([, value]) => value !== null && value !== undefined);
  return h(
    "dl.figures",
    known.map(([name, value, hint]) => h("div", { title: hint }, h("dt", name), h("dd", value))),
  );
}

export const networkName = ({ topology_name }) => topology_name ?? "Unnamed network";

function spectrum({ count: size, duplex_spacing_mhz, bandwidth_mhz }, links) {
  const shared = `${count(size, duplex_spacing_mhz ? "pair" : "carrier")} of ${exact(bandwidth_mhz)} MHz`;
  const own = links.filter((link) => link.carriers).length;
  if (!own) return shared;
  return own === links.length ? "each link’s own channels" : `${shared}, and ${count(own, "link")} on other channels`;
}

export function planSubtitle({ parameters: { carriers, algorithm, profile }, created_at }, { links = [] } = {}) {
  const channels = algorithm !== "as_is" && spectrum(carriers, links);
  return [channels, ALGORITHMS[algorithm], `${profile} profile`, moment(created_at)];
}
