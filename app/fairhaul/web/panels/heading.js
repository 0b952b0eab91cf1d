// The strip above a view: its title, its figures and what can be done with it.

import { h } from "../lib/dom.js";
import { ALGORITHMS, count, exact, moment } from "../lib/format.js";
import { bandLabel, inOrder } from "../model/catalogue.js";
import { grantsOnlyWishes, isAudit, isLive } from "../model/settings.js";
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

const cap = (most, noun) =>
  most === null ? `any number of ${noun}s` : most ? `at most ${count(most, noun)}` : `no ${noun}s`;

function liveJob(plan) {
  const { algorithm, profile, max_retunes, max_visits, vacate } = plan.parameters;
  if (isAudit(plan)) return "Audit";
  if (plan.summary?.retunes === null) return `${ALGORITHMS[algorithm]}, ${profile} profile`;
  if (grantsOnlyWishes(plan)) return "Only what is wanted";
  const limits = [
    cap(max_visits, "visit"),
    max_retunes !== null && cap(max_retunes, "retune"),
    vacate.length > 0 && `${count(vacate.length, "range")} vacated`,
  ];
  return `${algorithm === "fair" ? "Mend" : ALGORITHMS[algorithm]} with ${limits.filter(Boolean).join(", ")}`;
}

export function planSubtitle(plan, { links = [] } = {}) {
  const { carriers, algorithm, profile, channels } = plan.parameters;
  const made = moment(plan.created_at);
  const held = channels === "held" && "the channels in use";
  const offer = algorithm !== "as_is" && (held || spectrum(carriers, links));
  if (!isLive(profile)) return [offer, ALGORITHMS[algorithm], `${profile} profile`, made];
  const where = channels === "in_band" ? " in their band" : "";
  return [
    liveJob(plan),
    !held && offer && offer + where,
    links.length > 0 && count(links.length, "hop"),
    bandsOf(links),
    made,
  ];
}
