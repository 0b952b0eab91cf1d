// The values that fairhaul supplied, one line for each field. A line opens to its values and where they come from.

import { h, section } from "../lib/dom.js";
import { count, exact, sentenceCase } from "../lib/format.js";

const DBM_OVER_DBW = 30;
const LONGEST_SHORT_VALUE = 24;
const UNITS = { dbw: "dBW", dbi: "dBi", db: "dB", mhz: "MHz", mbps: "Mbit/s", m: "m", deg: "°", percent: "%" };
const WORDS = { tdd: "TDD", "the channels that the network uses in the band": "those in use" };
const NAMES = {
  current: "Frequency",
  "current.bandwidth_mhz": "Channel width",
  carriers: "Channels on offer",
  tx_power_dbw: "Transmit power",
  noise_dbw: "Noise in 56 MHz",
  ground_m: "Ground level",
  polarization: "Polarisation",
  availability_percent: "Availability target",
  "propagation.time_percent": "Time share of interference",
  "propagation.terrain": "Terrain model",
  "propagation.rain_rate_mm_h": "Rain rate, mm/h",
  "propagation.rain_height_m": "Rain height",
  "propagation.dn1": "Refractivity gradient",
  "propagation.roughness_m": "Ground roughness",
};

/** A field's name and unit, and how its figures print. Planners give a link's powers in dBm. */
function reading(field) {
  const suffix = field.split("_").at(-1);
  const name = NAMES[field] ?? sentenceCase((UNITS[suffix] ? field.replace(/_[a-z]+$/, "") : field).replace(".", " "));
  const inDbm = field === "tx_power_dbw" || field === "noise_dbw";
  const figure = suffix === "percent" ? String : (value) => exact(value + inDbm * DBM_OVER_DBW);
  return { name, unit: inDbm ? "dBm" : (UNITS[suffix] ?? ""), figure };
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
  const { name, unit, figure } = reading(field);
  const show = (value) => (typeof value === "number" ? `${figure(value)} ${unit}` : (WORDS[value] ?? `${value}`));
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
