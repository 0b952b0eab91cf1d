// A topology and its plan, joined for the map and the tables.
//
// A receiver is one direction of a hop in one polarisation, or a terminal. Its `row` is the plan's result for it,
// and is absent while there is no plan, as is its `band`.

import { ascending } from "../lib/scales.js";
import { groundDistanceM, project } from "../map/mercator.js";
import { bandOf } from "./catalogue.js";
import { keepsBands } from "./settings.js";

/** The longitude that the places gather around, so that a network across the date line stays in one piece. */
function middleLongitude(places) {
  const sum = (wave) => places.reduce((total, { lon }) => total + wave((lon * Math.PI) / 180), 0);
  return (Math.atan2(sum(Math.sin), sum(Math.cos)) * 180) / Math.PI;
}

function locate(topology) {
  const stations = topology.external_stations.map((station) => ({ ...station, external: true }));
  const places = [...topology.sites, ...stations];
  const middle = middleLongitude(places);
  const near = (lon) => lon - 360 * Math.round((lon - middle) / 360);
  return new Map(
    places.map((place) => [
      place.id,
      { ...place, ...project(place.lat, near(place.lon)), neighbours: [], sends: new Set() },
    ]),
  );
}

function directions(link) {
  const forward = { from: link.a, to: link.b };
  return link.bidirectional === false ? [forward] : [forward, { from: link.b, to: link.a }];
}

function linkReceivers(link, rows, places) {
  const length_m = groundDistanceM(places.get(link.a), places.get(link.b));
  const dual = rows?.length > directions(link).length;
  const band = rows && bandOf(Math.min(...rows.map((row) => row.frequency_mhz)));
  return (rows ?? directions(link)).map((way) => {
    const polarization = dual ? way.polarization : null;
    const [from, to] = [places.get(way.from), places.get(way.to)];
    return { id: link.id, link, from, to, polarization, length_m, band, row: rows && way, lane: 0 };
  });
}

/** Gives each hop between the same two spots, and each polarisation, a lane beside the others. */
function assignLanes(receivers) {
  const forward = ({ from, to }) => (from.x - to.x || from.y - to.y) < 0;
  const path = (receiver) => {
    const ends = [receiver.from, receiver.to].map(({ x, y }) => `${x} ${y}`);
    return (forward(receiver) ? ends : ends.reverse()).join(" ");
  };
  for (const sharing of Map.groupBy(receivers, path).values()) {
    const lanes = [...Map.groupBy(sharing, ({ id, polarization }) => `${polarization} ${id}`).values()];
    lanes.forEach((lane, index) => {
      for (const receiver of lane) receiver.lane = (index - (lanes.length - 1) / 2) * (forward(receiver) ? 1 : -1);
    });
  }
}

/** Notes the halves that each site sends in. High in one band and low in another is not mixed. */
function markHalves(receivers) {
  const paired = receivers.filter(({ row }) => row?.half);
  for (const [site, sent] of Map.groupBy(paired, ({ from }) => from)) {
    const halves = (some) => new Set(some.map(({ row }) => row.half));
    const mixed = [...Map.groupBy(sent, ({ band }) => band).values()].some((inBand) => halves(inBand).size > 1);
    if (mixed || halves(sent).size === 1) site.sends = halves(sent);
    else site.sends = new Set(["by band"]);
  }
}

/** The screen angle in the middle of the widest gap between a site's hops. */
function openAngle(site, neighbours) {
  const angles = ascending(neighbours.map(({ x, y }) => Math.atan2(y - site.y, x - site.x)));
  const gaps = Array.from(angles, (angle, index) => (angles[index + 1] ?? angles[0] + 2 * Math.PI) - angle);
  const widest = gaps.indexOf(Math.max(...gaps));
  return gaps.length ? angles[widest] + gaps[widest] / 2 : -Math.PI / 2;
}

function terminalReceivers(topology, plan, places) {
  const rows = new Map(plan?.satellite_links.map((row) => [row.terminal, row]));
  const seen = new Map();
  return topology.satellite_terminals.map((terminal) => {
    const lane = seen.get(terminal.site) ?? 0;
    seen.set(terminal.site, lane + 1);
    const to = places.get(terminal.site);
    to.dishAngle ??= openAngle(to, to.neighbours);
    const row = rows.get(terminal.id);
    return { id: terminal.id, terminal, to, row, band: row && bandOf(row.frequency_mhz), lane };
  });
}

/** Where each link has a list of its own, one number would stand for many channels, so it is dropped. */
function linkRows(plan) {
  return keepsBands(plan.parameters) ? plan.links.map((row) => ({ ...row, carrier: null })) : plan.links;
}

export class Network {
  constructor(given, plan = null) {
    const topology = { links: [], satellite_terminals: [], external_stations: [], ...given };
    this.topology = topology;
    this.plan = plan;
    this.places = locate(topology);
    const rows = Map.groupBy(plan ? linkRows(plan) : [], (row) => row.link);
    const kept = topology.links.filter((link) => rows.size === 0 || rows.has(link.id)); // a plan may leave records out
    this.hops = new Map(kept.map((link) => [link.id, linkReceivers(link, rows.get(link.id), this.places)]));
    this.links = [...this.hops.values()].flat();
    for (const [{ from, to }] of this.hops.values()) {
      from.neighbours.push(to);
      to.neighbours.push(from);
    }
    this.terminals = terminalReceivers(topology, plan, this.places);
    this.receivers = [...this.links, ...this.terminals];
    this.planned = this.receivers.some((receiver) => receiver.row);
    this.byDegradation = plan?.summary.level_basis === "degradation";
    assignLanes(this.links);
    markHalves(this.links);
  }

  /** The receiver that `{link, from, polarization}` or `{terminal}` names. What is left out matches anything. */
  find({ link, from, polarization, terminal }) {
    if (terminal) return this.terminals.find((receiver) => receiver.id === terminal);
    const matches = (receiver) =>
      (!from || receiver.from.id === from) &&
      (!polarization || !receiver.polarization || receiver.polarization === polarization);
    return this.hops.get(link)?.find(matches);
  }

  /** The most degraded receiver of `{link}`, or that of `{terminal}`. */
  worstOf({ link, terminal }) {
    if (terminal) return this.find({ terminal });
    return this.hops.get(link).reduce((a, b) => (b.row.degradation_db > a.row.degradation_db ? b : a));
  }

  /** Where a degraded receiver's worst interferer stands, and the receiver that it sends to. Null for a clear one. */
  worstInterfererOf({ row }) {
    const worst = row?.clear ? null : row?.worst_interferer;
    return worst ? { place: this.places.get(worst.from), receiver: this.find(worst), share: 1 } : null;
  }

  /** The receivers and places that a bottleneck or an error names. */
  part({ links = [], terminals = [], sites = [], external_stations = [] }) {
    const dishes = terminals.map((terminal) => this.find({ terminal }));
    return {
      receivers: [...links.flatMap((id) => this.hops.get(id) ?? []), ...dishes.filter(Boolean)],
      places: [...sites, ...external_stations].map((id) => this.places.get(id)).filter(Boolean),
    };
  }
}

/** How the API and the page's own URLs name a receiver. */
export function address({ id, terminal, from, polarization }) {
  return terminal ? { terminal: id } : { link: id, from: from.id, ...(polarization && { polarization }) };
}

export const route = ({ from, to }) => `${from?.id ?? "satellite"} → ${to.id}`;

export const endsOf = (receivers) => receivers.flatMap(({ from, to }) => (from ? [from, to] : [to]));
