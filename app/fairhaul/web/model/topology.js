// Questions about a topology, and the changed copies of it that the page stores.

import { bandOf, catalogue } from "./catalogue.js";

/** A topology as a request holds it, without what the service added when it stored or read it. */
export function bare({ name, sites, links = [], satellite_terminals = [], ...rest }) {
  const { external_stations, path_losses, assumptions = [], supposed_changes } = rest;
  return { name, sites, links, satellite_terminals, external_stations, path_losses, assumptions, supposed_changes };
}

const tunedMhz = ({ current }) => [current?.a_to_b_mhz, current?.b_to_a_mhz].filter(Boolean);

/** Undefined for a link that says nothing of its band. */
export function bandOfLink(link) {
  const named = catalogue.bands.find(({ name }) => name === link.band);
  return named ?? (tunedMhz(link).length ? bandOf(Math.min(...tunedMhz(link))) : undefined);
}

/** Whether every direction has a frequency. One is enough for TDD, which a band without paired rasters implies. */
export function isTuned(link) {
  if (link.bidirectional === false) return Boolean(link.current?.a_to_b_mhz);
  const known = tunedMhz(link);
  if (known.length !== 1) return known.length === 2;
  return link.duplex ? link.duplex === "tdd" : !bandOf(known[0]).presets.length;
}

export const hasFrequencies = ({ links = [] }) => links.some(isTuned);

/** The links and terminals that are not on the air yet. */
export function untuned({ links = [], satellite_terminals = [] }) {
  return {
    links: links.filter((link) => !isTuned(link)),
    terminals: satellite_terminals.filter(({ current }) => !current),
  };
}

export const isAllTuned = (topology) => Object.values(untuned(topology)).every(({ length }) => !length);

/** Whether a channel is wanted for a link. */
export const isWished = ({ wanted }) => Boolean(wanted?.a_to_b_mhz || wanted?.b_to_a_mhz);

/** With a link added, or in place of the one with its id. */
export function withLink(topology, link) {
  const known = topology.links.some(({ id }) => id === link.id);
  const links = known
    ? topology.links.map((other) => (other.id === link.id ? link : other))
    : [...topology.links, link];
  return { ...topology, links };
}
