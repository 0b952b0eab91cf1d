// The strip above a view: its title, its figures and what can be done with it.

import { h } from "../lib/dom.js";
import { ALGORITHMS, count, exact, moment } from "../lib/format.js";
import { bandLabel, inOrder } from "../model/catalogue.js";
import { isAudit } from "../model/settings.js";
import { bandOfLink } from "../model/topology.js";

const MOST_BANDS_NAMED = 4;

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

function bandsOf(links) {
  const bands = inOrder(links.map(bandOfLink));
  return bands.length > MOST_BANDS_NAMED
    ? count(bands.length, "band")
    : bands.map(({ name }) => bandLabel(name)).join(", ");
}

function liveJob(plan) {
  const { algorithm, max_retunes, channels } = plan.parameters;
  if (isAudit(plan)) return "Audit";
  if (plan.summary?.retunes === null) return `${ALGORITHMS[algorithm]}, live profile`;
  const limit = max_retunes === null ? "any number of retunes" : `at most ${count(max_retunes, "retune")}`;
  const job = algorithm === "fair" ? "Mend" : ALGORITHMS[algorithm];
  return `${job} with ${limit}${channels === "held" ? ", on the channels in use" : ""}`;
}

export function planSubtitle(plan, { links = [] } = {}) {
  const { carriers, algorithm, profile, channels } = plan.parameters;
  const made = moment(plan.created_at);
  const held = channels === "held" && "the channels in use";
  const offer = algorithm !== "as_is" && (held || spectrum(carriers, links));
  if (profile !== "live") return [offer, ALGORITHMS[algorithm], `${profile} profile`, made];
  const where = channels === "in_band" ? " in their band" : "";
  return [
    liveJob(plan),
    !held && offer && offer + where,
    links.length > 0 && count(links.length, "hop"),
    bandsOf(links),
    made,
  ];
}
