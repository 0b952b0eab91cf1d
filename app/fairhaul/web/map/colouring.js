// Sorts receivers into the classes that the map draws and the legend lists.
//
// A colouring is `{name, unit, classes, classOf}`. A class is `{label, detail, colour, dash, receivers}`, and the
// first class is drawn on top.

import { exact } from "../lib/format.js";
import { ascending, multiples, quantile, roundStep } from "../lib/scales.js";
import { bandLabel, inOrder } from "../model/catalogue.js";
import { CARRIER_COLOURS, CLEAR, DASHES, DEGRADED_COLOURS, UNPLANNED, rampColour } from "./palette.js";

const MOST_CATEGORIES = CARRIER_COLOURS.length * DASHES.length;
const MOST_STEPS = 7;
/** At 3 dB interference equals the noise. At 10 dB it costs about three steps of modulation. */
const DEGRADATION_EDGES_DB = [10, 3];

export function colouring(name, unit, classes, receivers, indexOf) {
  const full = classes.map((entry) => ({ dash: [], ...entry, receivers: [] }));
  const classOf = new Map(receivers.map((receiver) => [receiver, full[indexOf(receiver)]]));
  for (const [receiver, entry] of classOf) entry.receivers.push(receiver);
  return { name, unit, classes: full, classOf };
}

function category(index) {
  return {
    colour: CARRIER_COLOURS[index % CARRIER_COLOURS.length],
    dash: DASHES[Math.floor(index / CARRIER_COLOURS.length)],
  };
}

/** Round edges that spread the bulk of the values over the ramp. The outer classes are open-ended. */
function roundEdges(sorted) {
  const [low, high] = [quantile(sorted, 0.05), quantile(sorted, 0.95)];
  return high > low
    ? multiples(low, high, roundStep(Math.max(0.1, (high - low) / MOST_STEPS))).filter((edge) => edge > sorted[0])
    : [];
}

function stepped(name, unit, receivers, valueOf) {
  const sorted = ascending(receivers.map(valueOf));
  const edges = roundEdges(sorted);
  const label = (index) => {
    if (!edges.length) return `≥ ${exact(Math.floor(sorted[0]))}`;
    if (index === 0) return `< ${exact(edges[0])}`;
    return index === edges.length ? `≥ ${exact(edges.at(-1))}` : `${exact(edges[index - 1])} to ${exact(edges[index])}`;
  };
  const classes = [...edges, null].map((_, index) => ({
    label: label(index),
    colour: rampColour(index, edges.length + 1),
  }));
  return colouring(
    name,
    unit,
    classes,
    receivers,
    (receiver) => edges.filter((edge) => valueOf(receiver) >= edge).length,
  );
}

function byNumber(receivers) {
  const used = [...Map.groupBy(receivers, ({ row }) => row.carrier)].sort(([a], [b]) => a - b);
  const numbers = used.map(([carrier]) => carrier);
  // A carrier keeps its colour from plan to plan, as long as there are colours enough.
  const slot = (carrier, index) => (numbers.at(-1) <= MOST_CATEGORIES ? carrier - 1 : index);
  const classes = used.map(([carrier, users], index) => {
    const centres = ascending(new Set(users.map(({ row }) => row.frequency_mhz)));
    return { label: `${carrier}`, detail: Array.from(centres, exact).join(" / "), ...category(slot(carrier, index)) };
  });
  return colouring("Carrier", "MHz", classes, receivers, ({ row }) => numbers.indexOf(row.carrier));
}

/** A class for each frequency. Where there are too many, the widest gaps part them, which finds the bands. */
function byFrequency(receivers) {
  const centres = [...ascending(new Set(receivers.map(({ row }) => row.frequency_mhz)))];
  const gap = (index) => centres[index] - (centres[index - 1] ?? -Infinity);
  const size = centres.length <= MOST_CATEGORIES ? centres.length : CARRIER_COLOURS.length;
  const starts = ascending([...centres.keys()].sort((a, b) => gap(b) - gap(a)).slice(0, size));
  const groups = Array.from(starts, (start, index) => centres.slice(start, starts[index + 1]));
  const label = (group) => [...new Set([group[0], group.at(-1)])].map(exact).join(" to ");
  const classes = groups.map((group, index) => ({ label: label(group), ...category(index) }));
  const indexOf = ({ row }) => groups.findIndex((group) => row.frequency_mhz <= group.at(-1));
  return colouring("Carrier", "MHz", classes, receivers, indexOf);
}

/** By number where all receivers share one list of carriers, and otherwise by frequency. */
function byCarrier(receivers) {
  const shared = receivers.every(({ row, link, terminal }) => row.carrier && !(link ?? terminal).carriers);
  const few = new Set(receivers.map(({ row }) => row.carrier)).size <= MOST_CATEGORIES;
  return shared && few ? byNumber(receivers) : byFrequency(receivers);
}

function byBand(receivers) {
  const bands = inOrder(receivers.map(({ band }) => band));
  const classes = bands.map(({ name }, index) => ({ label: bandLabel(name), ...category(index % MOST_CATEGORIES) }));
  return colouring("Band", "", classes, receivers, ({ band }) => bands.indexOf(band));
}

function byDegradation(receivers, tolerance_db) {
  const edges = [...DEGRADATION_EDGES_DB.filter((edge) => edge > tolerance_db), tolerance_db];
  const degraded = edges.map((edge, index) => ({
    label: index ? `${exact(edge)} to ${exact(edges[index - 1])}` : `over ${exact(edge)}`,
    colour: DEGRADED_COLOURS[index],
  }));
  const classes = [...degraded, { label: "clear", colour: CLEAR }];
  const indexOf = ({ row }) =>
    row.clear ? edges.length : edges.slice(0, -1).filter((edge) => row.degradation_db <= edge).length;
  return colouring("Degradation", "dB", classes, receivers, indexOf);
}

/** The colourings that a network offers. The first suits its plan best. */
export function colouringsOf(network) {
  const { receivers, planned, plan } = network;
  if (!planned) return [colouring("Network", "", [{ label: "Not planned", colour: UNPLANNED }], receivers, () => 0)];
  const bands = byBand(receivers);
  return [
    network.byDegradation && byDegradation(receivers, plan.parameters.tolerance_db),
    byCarrier(receivers),
    bands.classes.length > 1 && bands,
    stepped("SINR", "dB", receivers, ({ row }) => row.sinr_db),
    stepped("Rate", "Mbit/s", receivers, ({ row }) => row.rate_mbps),
  ].filter(Boolean);
}
