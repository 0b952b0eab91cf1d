// Questions about a topology, and the changed copies of it that the page stores.

import { bandOf, catalogue } from "./catalogue.js";

const MOST_NAMED = 10;
const WIDTH_FIELD = "current.bandwidth_mhz";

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
function isTuned(link) {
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

/** What is on the air. It names the rest as an assumption, which every plan of it then lists. */
export function onTheAir(whole) {
  const [topology, { links, terminals }] = [bare(whole), untuned(whole)];
  const named = (owners) => owners.slice(0, MOST_NAMED).map(({ id }) => id);
  const leftOut = {
    field: "current",
    value: "left out",
    basis: "no frequency yet",
    count: links.length + terminals.length,
    links: named(links),
    terminals: named(terminals),
  };
  return {
    ...topology,
    links: topology.links.filter(isTuned),
    satellite_terminals: topology.satellite_terminals.filter(({ current }) => current),
    assumptions: [...topology.assumptions, leftOut],
  };
}

/** The topology once a plan is rolled out. Widths that the plan assumed become stated, and stay listed as assumed. */
export function asPlanned(given, plan) {
  const topology = bare(given);
  const rowsOf = Map.groupBy(plan.links, (row) => row.link);
  const dishes = new Map(plan.satellite_links.map((row) => [row.terminal, row]));
  const tuneLink = (link) => {
    if (!rowsOf.has(link.id)) return link;
    const [forward, back] = [link.a, link.b].map((site) => rowsOf.get(link.id).filter((row) => row.from === site));
    const current = {
      a_to_b_mhz: forward[0].frequency_mhz,
      b_to_a_mhz: back[0]?.frequency_mhz,
      bandwidth_mhz: forward[0].bandwidth_mhz,
      polarization: forward.length > 1 ? "dual" : (forward[0].polarization ?? link.current?.polarization),
    };
    return { ...link, current };
  };
  const tuneTerminal = (terminal) => {
    if (!dishes.has(terminal.id)) return terminal;
    const { frequency_mhz, bandwidth_mhz } = dishes.get(terminal.id);
    return { ...terminal, current: { frequency_mhz, bandwidth_mhz } };
  };
  return {
    ...topology,
    links: topology.links.map(tuneLink),
    satellite_terminals: topology.satellite_terminals.map(tuneTerminal),
    assumptions: [
      ...topology.assumptions.filter(({ field }) => field !== WIDTH_FIELD),
      ...(plan.assumptions ?? []).filter(({ field }) => field === WIDTH_FIELD),
    ],
  };
}

/** The `current` of a hop with the width and duplex spacing that are commonest in a band. Undefined if it has none. */
export function usualTuning({ links }, bandName) {
  const inBand = links.filter((link) => tunedMhz(link).length === 2 && bandOfLink(link).name === bandName);
  const kind = ({ current }) =>
    `${current.bandwidth_mhz} ${Math.abs(current.a_to_b_mhz - current.b_to_a_mhz).toFixed(1)}`;
  return [...Map.groupBy(inBand, kind).values()].sort((a, b) => b.length - a.length)[0]?.[0].current;
}

/** With a link added, or in place of the one with its id. */
export function withLink(topology, link) {
  const known = topology.links.some(({ id }) => id === link.id);
  const links = known
    ? topology.links.map((other) => (other.id === link.id ? link : other))
    : [...topology.links, link];
  return { ...topology, links };
}
