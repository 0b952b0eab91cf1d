// A network that has not been planned yet: an example, or a stored one.

import { call, path } from "../lib/api.js";
import { facts, h, section } from "../lib/dom.js";
import { count, distance, exact, measure, whole } from "../lib/format.js";
import { ascending, quantile } from "../lib/scales.js";
import { colouringsOf } from "../map/colouring.js";
import { Network } from "../model/network.js";
import { topologyColumns } from "../panels/columns.js";
import { heading } from "../panels/heading.js";
import { Workspace } from "../panels/workspace.js";
import { openSource, planButton } from "../sidebar/planner.js";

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
export function showNetwork({ show, signal, query }, topology, { name, origin, notes }) {
  const network = new Network(topology);
  const workspace = new Workspace({
    network,
    signal,
    colourings: colouringsOf(network),
    header: heading({
      title: name,
      subtitle: [origin, ...networkSize(topology)],
      actions: planButton("Plan this network"),
    }),
    table: { columns: topologyColumns(network) },
    overview: () => [notes, networkFacts(network)],
    detail: unplannedDetail,
  });
  show(name, workspace.element);
  workspace.open(query);
}

export async function exampleView(context) {
  const { parameters, ...request } = await call(path`examples/${context.ids[0]}`, { signal: context.signal });
  const name = request.topology.name ?? context.ids[0];
  openSource({ name, parameters, request: () => request });
  showNetwork(context, request.topology, { name, origin: "Example" });
}

export async function storedNetworkView(context) {
  const topology = await call(path`topologies/${context.ids[0]}`, { signal: context.signal });
  const name = topology.name ?? "Unnamed network";
  openSource({ name, request: () => ({ topology_id: topology.id, topology_revision: topology.revision }) });
  showNetwork(context, topology, { name, origin: `Revision ${topology.revision}` });
}
