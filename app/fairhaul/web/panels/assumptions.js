// The values that fairhaul supplied, one line for each field. A line opens to its values and where they come from.

import { h, section } from "../lib/dom.js";
import { count, exact } from "../lib/format.js";

const LONGEST_SHORT_VALUE = 24;
const WORDS = { tdd: "TDD", "the channels that the network uses in the band": "those in use" };
// Each field's title, its unit, and what is added to reach that unit. A test holds these equal to the workbook's.
const FIELDS = {
  tx_power_dbw: ["Transmit power", "dBm", 30],
  noise_dbw: ["Noise in 56 MHz", "dBm", 30],
  antenna_gain_dbi: ["Antenna gain", "dBi"],
  antenna_pattern: ["Antenna pattern", ""],
  antenna_height_m: ["Antenna height", "m"],
  height_m: ["Terminal height", "m"],
  ground_m: ["Ground level", "m"],
  feeder_loss_db: ["Feeder loss", "dB"],
  "current.a_to_b_mhz": ["Frequency from A to B", "MHz"],
  "current.b_to_a_mhz": ["Frequency from B to A", "MHz"],
  "current.bandwidth_mhz": ["Channel width", "MHz"],
  bandwidth_mhz: ["Station's width", "MHz"],
  carriers: ["Channels on offer", ""],
  band: ["Band", ""],
  duplex: ["Duplex", ""],
  polarization: ["Polarisation", ""],
  demand_mbps: ["Demand", "Mbit/s"],
  beam_gain_dbi: ["Beam gain", "dBi"],
  carrier_to_interference_db: ["Beam C/I", "dB"],
  "satellite.longitude_deg": ["Satellite longitude", "°"],
  "satellite.tx_power_dbw": ["Satellite power", "dBW"],
  "radio.power_range_db": ["Power range", "dB"],
  "radio.min_fade_margin_db": ["Least fade margin", "dB"],
  tx_range_mhz: ["Tuning range", ""],
  "radio.interference_margin_db": ["Interference margin", "dB"],
  availability_percent: ["Availability target", "%"],
  "propagation.time_percent": ["Time share of interference", "%"],
  "propagation.terrain": ["Terrain model", ""],
  "propagation.rain_rate_mm_h": ["Rain rate", "mm/h"],
  "propagation.rain_height_m": ["Rain height", "m"],
  "propagation.dn1": ["Refractivity gradient", "N/km"],
  "propagation.roughness_m": ["Ground roughness", "m"],
};

/** A field's name, and how its values print without and with their unit. */
function reading(field) {
  const [name, unit, offset = 0] = Object.hasOwn(FIELDS, field) ? FIELDS[field] : [field, ""];
  const figure = unit === "%" ? String : (value) => exact(value + offset);
  const show = (value) => (typeof value === "number" ? `${figure(value)} ${unit}` : (WORDS[value] ?? `${value}`));
  return { name, figure, show };
}

function nounOf({ links = [], terminals = [], external_stations = [] }) {
  const kinds = [links.length && "link", terminals.length && "terminal", external_stations.length && "station"];
  const [noun = "link", ...others] = kinds.filter(Boolean);
  return others.length ? "radio" : noun;
}

function takers(entry) {
  const { count: size, links = [], terminals = [], external_stations = [] } = entry;
  const named = [...links, ...terminals, ...external_stations];
  const tally = count(size, nounOf(entry));
  return named.length === size ? `${tally}: ${named.join(", ")}` : tally;
}

function group(field, entries, linkCount) {
  const { name, figure, show } = reading(field);
  const taken = entries.reduce((sum, entry) => sum + entry.count, 0);
  const values = [...new Set(entries.map(({ value }) => value))];
  const gist = () => {
    if (values.length > 1 && values.every((value) => typeof value === "number"))
      return `${figure(Math.min(...values))} to ${show(Math.max(...values))}`;
    const all = values.map(show).join(", ");
    return all.length <= LONGEST_SHORT_VALUE ? all : count(values.length, "value");
  };
  const line = (entry) =>
    h("li", h("b", show(entry.value)), entry.basis && `, ${entry.basis}`, h("small", takers(entry)));
  return h(
    "details.group",
    h(
      "summary",
      { title: field },
      h("span", name),
      taken < linkCount && h("small", `for ${count(taken, nounOf(entries[0]))}`),
      h("b", gist()),
    ),
    h("ul.assumed", entries.map(line)),
  );
}

/** One line on the values that a tried hop did not give. */
export function assumedFor(link, assumptions) {
  const words = ({ field, value }) => `${reading(field).name}: ${reading(field).show(value)}.`;
  return assumptions.length > 0 && h("small", h("b", `Assumed for ${link.id}. `), assumptions.map(words).join(" "));
}

export function assumptionsByField({ plan: { assumptions = [] }, hops }) {
  const groups = [...Map.groupBy(assumptions, ({ field }) => field)];
  return (
    groups.length > 0 &&
    section(
      "Assumptions",
      h("small", "The input did not give these. The figures are only as good as they are."),
      h(
        "div",
        groups.map(([field, entries]) => group(field, entries, hops.size)),
      ),
    )
  );
}
