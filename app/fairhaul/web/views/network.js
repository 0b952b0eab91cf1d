// A network that has not been planned yet: an example, or a stored one. One with frequencies goes on to its audit.

import { call, path } from "../lib/api.js";
import { button, facts, fill, h, section } from "../lib/dom.js";
import { count, distance, exact, measure, whole } from "../lib/format.js";
import { attempt, problemNotice } from "../lib/problems.js";
import { forward, go } from "../lib/router.js";
import { ascending, quantile } from "../lib/scales.js";
import { colouringsOf } from "../map/colouring.js";
import { loadCatalogue } from "../model/catalogue.js";
import { startAudit } from "../model/live.js";
import { Network } from "../model/network.js";
import { isLive } from "../model/settings.js";
import { hasFrequencies, isAllTuned } from "../model/topology.js";
import { topologyColumns } from "../panels/columns.js";
import { heading } from "../panels/heading.js";
import { Workspace } from "../panels/workspace.js";
import { closeSource, openSource, planButton } from "../sidebar/planner.js";

export function networkSize({ sites, links = [], satellite_terminals = [] }) {
  return [
    count(sites.length, "site"),
    count(links.length, "hop"),
    satellite_terminals.length > 0 && count(satellite_terminals.length, "terminal"),
  ];
}

export function networkFacts({ links, places, topology }) {
  const lengths = ascending(links.map(({ length_m }) => length_m));
  const hub = [...places.values()].reduce((a, b) => (b.neighbours.length > a.neighbours.length ? b : a), {
    neighbours: [],
  });
  const having = (test) => topology.links.filter(test).length || null;
  const tallies = [
    ["Directed links", links.length],
    ["Hops with current frequencies", having((link) => link.current)],
    ["Pinned hops", having((link) => link.pinned)],
    ["Other operators’ stations", topology.external_stations.length || null],
  ];
  const spread = links.length
    ? [
        ["Shortest hop", 0],
        ["Median hop", 0.5],
        ["Longest hop", 1],
      ]
    : [];
  return section(
    "This network",
    facts([
      ...tallies.map(([name, size]) => [name, size === null ? null : whole(size)]),
      ...spread.map(([name, share]) => [name, distance(quantile(lengths, share))]),
      links.length > 0 && ["Busiest site", `${hub.id}, ${count(hub.neighbours.length, "hop")}`],
    ]),
  );
}

export function unplannedDetail({ from, to, length_m }) {
  const position = ({ lat, lon }) => `${lat.toFixed(5)}°, ${lon.toFixed(5)}°`;
  const end = (title, place) =>
    place &&
    section(
      title,
      facts([
        ["Site", place.id],
        ["Position", position(place)],
        ["Ground", measure(place.ground_m, "m", 0)],
        ["Antennas", place.antenna_height_m && `${exact(place.antenna_height_m)} m up`],
      ]),
    );
  return [from && h("section", facts([["Length", distance(length_m)]])), end("Transmitter", from), end("Receiver", to)];
}

/** Shows a topology, with `notes` above its facts in the inspector. */
function showNetwork({ show, signal, query }, topology, { name, origin, notes, actions, outlet }) {
  const network = new Network(topology);
  const workspace = new Workspace({
    network,
    signal,
    colourings: colouringsOf(network),
    kept: { audit: query.audit, revision: query.revision },
    header: heading(
      {
        title: name,
        subtitle: [origin, ...networkSize(topology)],
        actions: [actions, planButton("Plan this network")],
      },
      outlet,
    ),
    table: { columns: topologyColumns(network) },
    overview: () => [notes, networkFacts(network)],
    detail: unplannedDetail,
  });
  show(name, workspace.element);
  workspace.open(query);
}

/** A request that brings parameters may be for another job, such as the paper's, where frequencies are only a start. */
function isForAudit(topology, parameters) {
  if (!hasFrequencies(topology)) return false;
  if (!parameters) return true;
  return parameters.profile ? isLive(parameters.profile) : isAllTuned(topology);
}

/**
 * Goes on to a network's audit, or else shows the network and makes `source` the planner's.
 * `source.stored()` may store the topology and resolve to it, where the audit should not store a copy.
 */
export async function openNetwork(context, topology, source, { origin, notes }) {
  await loadCatalogue();
  const { name, parameters, antennas } = source;
  const { signal, query, show } = context;
  const audit = async () => {
    const { audit, revision, ...select } = query;
    return startAudit((await source.stored?.()) ?? topology, { parameters, antennas, signal, select });
  };
  const [live, outlet] = [isForAudit(topology, parameters), h("div")];
  if (live && query.audit !== "no") {
    closeSource("The settings return with the audit.");
    try {
      return forward(await audit());
    } catch (error) {
      if (signal.aborted) return;
      fill(outlet, h("div.stack", h("p", "This network could not be audited."), problemNotice(error)));
    }
  }
  const start = ({ currentTarget }) => attempt(currentTarget, outlet, async () => go(await audit()));
  const actions = hasFrequencies(topology) && button("", "Audit", start);
  openSource({ ...source, parameters: parameters ?? (live ? { profile: "mend" } : {}) });
  showNetwork({ show, signal, query }, topology, { name, origin, notes, actions, outlet });
}

export async function exampleView(context) {
  const { parameters, ...request } = await call(path`examples/${context.ids[0]}`, { signal: context.signal });
  const { topology, antennas } = request;
  const source = { name: topology.name ?? context.ids[0], parameters, antennas, request: () => request };
  await openNetwork(context, topology, source, { origin: "Example" });
}

export async function storedNetworkView(context) {
  const { ids, query, signal } = context;
  const topology = await call(path`topologies/${ids[0]}`, { query: { revision: query.revision }, signal });
  const request = () => ({ topology_id: topology.id, topology_revision: topology.revision });
  const source = { name: topology.name ?? "Unnamed network", request };
  await openNetwork(context, topology, source, { origin: `Revision ${topology.revision}` });
}
