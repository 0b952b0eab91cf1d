// The links and terminals that a plan leaves out, because they have no frequency yet.
//
// The part that is planned is a topology of its own. One of its assumptions names the stored network that holds the
// rest, so the rest is found again from any plan of the part, however that is opened.

import { call, path } from "../lib/api.js";
import { bare, untuned } from "./topology.js";

const MOST_NAMED = 10;
const HOLDER = /^no frequency yet in network (\w+), revision (\d+)$/;
const NONE_WAITING = { links: [], terminals: [] };

const idOf = ({ id }) => id;
const isLeftOutNote = ({ field, value }) => field === "current" && value === "left out";

/** The members whose id is not among those of `others`. */
function besides(members, others) {
  const ids = new Set(others.map(idOf));
  return members.filter(({ id }) => !ids.has(id));
}

/** A stored topology less some of its links and terminals. */
export function without(whole, { links, terminals }) {
  const topology = bare(whole);
  const named = (members) => members.slice(0, MOST_NAMED).map(idOf);
  const note = {
    field: "current",
    value: "left out",
    basis: `no frequency yet in network ${whole.id}, revision ${whole.revision}`,
    count: links.length + terminals.length,
    links: named(links),
    terminals: named(terminals),
  };
  return {
    ...topology,
    links: besides(topology.links, links),
    satellite_terminals: besides(topology.satellite_terminals, terminals),
    assumptions: [...topology.assumptions, note],
  };
}

/** Resolves to the `links` and `terminals` that a topology leaves out, and the stored network that is their `holder`. */
export async function waitingFor(given, signal) {
  const { assumptions, sites, links, satellite_terminals } = bare(given);
  const [, id, revision] = assumptions.findLast(isLeftOutNote)?.basis?.match(HOLDER) ?? [];
  if (!id) return NONE_WAITING;
  let holder;
  try {
    holder = await call(path`topologies/${id}`, { query: { revision }, signal });
  } catch (error) {
    if (error.status === 404) return NONE_WAITING;
    throw error;
  }
  const [siteIds, rest] = [new Set(sites.map(idOf)), untuned(holder)];
  return {
    holder,
    links: besides(rest.links, links).filter(({ a, b }) => siteIds.has(a) && siteIds.has(b)),
    terminals: besides(rest.terminals, satellite_terminals).filter(({ site }) => siteIds.has(site)),
  };
}

/** A topology with what it left out put back. */
export function withWaiting(topology, { holder, links, terminals }) {
  return {
    ...topology,
    links: [...topology.links, ...links],
    satellite_terminals: [...topology.satellite_terminals, ...terminals],
    assumptions: topology.assumptions.filter((assumption) => !(holder && isLeftOutNote(assumption))),
  };
}
