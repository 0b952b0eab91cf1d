// What a mend comes to: the figures before and after, each band's result, and the receivers that stay stuck.

import { h, section, shortList, table } from "../lib/dom.js";
import { exact, fixed, measure, whole } from "../lib/format.js";
import { bandLabel } from "../model/catalogue.js";
import { route } from "../model/network.js";

const FIRST_STUCK = 3;
const BEFORE_AND_AFTER = [
  ["Before", "number"],
  ["After", "number"],
];

export function beforeAndAfter({ summary, parameters }) {
  const measures = [
    ["Worst degradation, dB", (state) => fixed(state.worst_degradation_db)],
    [`Receivers over ${exact(parameters.tolerance_db)} dB`, (state) => whole(state.not_clear)],
    parameters.tolerance_db !== 3 && ["Receivers over 3 dB", (state) => whole(state.degraded_over_3_db)],
    ["Sum of rates, Gbit/s", (state) => fixed(state.sum_rate_mbps / 1000, 2)],
  ];
  const rows = measures.filter(Boolean).map(([name, of]) => [name, of(summary.before), h("b", of(summary))]);
  return section("Before and after", table("Before and after", ["", ...BEFORE_AND_AFTER], rows));
}

export function bandResults({ bands = [] }) {
  const title = "Worst in each band, dB";
  // Rounded down, a bound stays true.
  const bound = ({ bound_db }) => fixed(bound_db === null ? null : Math.floor(10 * bound_db) / 10);
  const row = (result) => [
    bandLabel(result.band),
    fixed(result.before_worst_degradation_db),
    h("b", fixed(result.worst_degradation_db)),
    bound(result),
  ];
  const hasBounds = bands.some(({ bound_db }) => bound_db !== null);
  return (
    bands.length > 0 &&
    section(
      title,
      table(title, ["Band", ...BEFORE_AND_AFTER, ["Bound", "number"]], bands.map(row)),
      hasBounds && h("small", "Proved: no allowed work brings a band’s worst receiver down to its bound."),
    )
  );
}

export function stuckList(workspace, network) {
  const { stuck = [] } = network.plan;
  const item = (entry) => {
    const receiver = network.find(entry);
    const name = workspace.jump(receiver, [h("b", receiver.id), " ", route(receiver)]);
    return [h("div.who", name, h("span", measure(entry.degradation_db, "dB"))), h("small", entry.remedy)];
  };
  return (
    stuck.length > 0 &&
    section(
      "Stuck",
      h("small", "No work that you allowed helps these receivers."),
      shortList("ol.ranked", stuck, item, FIRST_STUCK),
    )
  );
}
