// The columns of the link table.

import { h } from "../lib/dom.js";
import { carrierTag, exact, fixed, polarizationTag } from "../lib/format.js";
import { pinMark, swatch } from "../map/legend.js";
import { bandLabel } from "../model/catalogue.js";
import { route } from "../model/network.js";
import { interfererName } from "./degraded.js";

export function figure(title, unit, width, value, format = fixed) {
  return { title, unit, width, value, number: true, show: (item) => format(value(item)) };
}

export const ROUTE = { title: "Direction", value: route };
export const nameColumn = (tags = () => null) => ({
  title: "Link",
  value: ({ id }) => id,
  show: (item) => [item.id, tags(item)],
});

const LENGTH = figure(
  "Length",
  "km",
  82,
  ({ length_m }) => length_m && length_m / 1000,
  (km) => fixed(km, 2),
);

export function availability({ availability_percent, availability_bound }) {
  return `${{ at_least: "≥ ", at_most: "≤ " }[availability_bound] ?? ""}${fixed(availability_percent, 3)}`;
}

function degradation({ row }) {
  const clear = h("span.tag", { title: "Interference hardly touches it, so it does not set the fair level" }, "clear");
  return [row.clear && clear, fixed(row.degradation_db)];
}

function currentMhz({ link, terminal, from }) {
  return terminal ? terminal.current?.frequency_mhz : link.current?.[from.id === link.a ? "a_to_b_mhz" : "b_to_a_mhz"];
}

const inUse = (receivers) => (column) => receivers.some((receiver) => (column.value(receiver) ?? null) !== null);

export const searchWords = (receiver) => [
  receiver.id,
  route(receiver),
  receiver.row?.frequency_mhz ?? currentMhz(receiver),
  receiver.row?.mode,
  receiver.band?.name,
];

export function topologyColumns({ receivers }) {
  const optional = [
    LENGTH,
    figure("Today", "MHz", 100, currentMhz, exact),
    { title: "Polarisation", width: 100, value: ({ link }) => link?.current?.polarization ?? link?.polarization },
    figure("Demand", "Mbit/s", 110, ({ link, terminal }) => (link ?? terminal).demand_mbps, exact),
  ];
  const pinned = ({ link, terminal }) => (link ?? terminal).pinned && pinMark();
  return [nameColumn(pinned), ROUTE, ...optional.filter(inUse(receivers))];
}

/** The columns that lead the table of an audit or a mend. */
function degradationColumns(colouring) {
  const amount = figure("Degraded", "dB", 108, ({ row }) => row.degradation_db);
  return [
    {
      ...amount,
      worstFirst: true,
      show: (receiver) => [swatch(colouring.classOf.get(receiver)), amount.show(receiver)],
    },
    {
      title: "Mostly by",
      value: ({ row }) => (row.worst_interferer && !row.clear ? interfererName(row.worst_interferer) : null),
    },
  ];
}

/** `colouring` is the map's first. Columns for which the plan has no values are left out. */
export function planColumns({ receivers, byDegradation }, colouring, tags) {
  const carrier = {
    ...figure("Carrier", null, 66, ({ row }) => row.carrier),
    show: (receiver) => [swatch(colouring.classOf.get(receiver)), h("span.carrier", carrierTag(receiver.row))],
  };
  const band = { ...figure("Band", null, 72, (item) => item.band.low_mhz), show: (item) => bandLabel(item.band.name) };
  const columns = [
    ...(byDegradation ? degradationColumns(colouring) : [carrier]),
    receivers.some((receiver) => receiver.band !== receivers[0].band) && band,
    { ...figure("Centre", "MHz", 88, ({ row }) => row.frequency_mhz, exact), minor: true },
    {
      title: "Pol.",
      width: 44,
      value: ({ row }) => row.polarization,
      show: ({ row }) => polarizationTag(row.polarization),
    },
    figure("SINR", "dB", 72, ({ row }) => row.sinr_db),
    !byDegradation && {
      ...figure("Degraded", "dB", 98, ({ row }) => row.degradation_db),
      show: degradation,
      minor: true,
    },
    figure(
      "Rate",
      "Mbit/s",
      88,
      ({ row }) => row.rate_mbps,
      (mbps) => fixed(mbps, 0),
    ),
    figure(
      "Demand met",
      "%",
      112,
      ({ row }) => row.demand_share,
      (share) => fixed(100 * share, 0),
    ),
    { title: "Mode", width: 112, value: ({ row }) => row.mode },
    { ...figure("Available", "%", 96, ({ row }) => row.availability_percent), show: ({ row }) => availability(row) },
    { title: "At mode", width: 96, value: ({ row }) => row.availability_mode },
    LENGTH,
  ];
  return [nameColumn(tags), ROUTE, ...columns.filter(Boolean).filter(inUse(receivers))];
}
