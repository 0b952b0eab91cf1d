// Two plans side by side, with the retunes that lead from the first to the second.

import { Problem, call, path } from "../lib/api.js";
import { h, section, shortList, table } from "../lib/dom.js";
import { NONE, count, exact, fixed, level, polarizationTag, signed } from "../lib/format.js";
import { colouring, colouringsOf } from "../map/colouring.js";
import { CARRIER_COLOURS, FADED } from "../map/palette.js";
import { loadCatalogue } from "../model/catalogue.js";
import { Network } from "../model/network.js";
import { receiverDetail } from "../panels/budget.js";
import { ROUTE, figure, nameColumn } from "../panels/columns.js";
import { heading, networkName, planSubtitle } from "../panels/heading.js";
import { rateComparison } from "../panels/rates.js";
import { outcomeTag } from "../panels/verdict.js";
import { Workspace } from "../panels/workspace.js";
import { closeSource } from "../sidebar/planner.js";

const MEASURES = [
  ["Fair level, dB", (summary) => (summary.level_basis === "degradation" ? null : summary.fair_level_db), 2],
  ["Worst degradation, dB", (summary) => summary.worst_degradation_db ?? null, 1],
  ["Degraded over 3 dB", (summary) => summary.degraded_over_3_db ?? null, 0],
  ["SINR, 5th pct., dB", (summary) => summary.p5_sinr_db, 1],
  ["Lowest, Mbit/s", (summary) => summary.min_rate_mbps, 0],
  ["Sum, Gbit/s", (summary) => summary.sum_rate_mbps / 1000, 1],
  ["Spectrum, MHz", (summary) => summary.spectrum_mhz, 0],
  ["bit/s/Hz", (summary) => summary.spectral_efficiency.total, 1],
  ["Jain index", (summary) => summary.jain_index, 3],
];

/** A measure that neither plan has is left out. Levels of different kinds have no difference. */
function measures({ before, after }) {
  const known = MEASURES.filter(([, of]) => of(before) !== null || of(after) !== null);
  const comparable = (of) =>
    of(before) !== null && of(after) !== null && (of !== MEASURES[0][1] || before.level_basis === after.level_basis);
  const row = ([name, of, decimals]) => {
    const change = comparable(of) ? signed(of(after) - of(before), decimals) : NONE;
    return [name, fixed(of(before), decimals), fixed(of(after), decimals), h("b", change)];
  };
  return section(
    "Figures",
    table("Figures", ["", ["Before", "number"], ["After", "number"], ["Change", "number"]], known.map(row)),
  );
}

function topologyChanges(diff) {
  const lists = [
    ["Links added", diff.added_links],
    ["Links removed", diff.removed_links],
    ["Terminals added", diff.added_terminals],
    ["Terminals removed", diff.removed_terminals],
  ];
  return lists.map(
    ([title, ids]) =>
      ids.length > 0 &&
      section(
        title,
        shortList("ul.chips", ids, (id) => id),
      ),
  );
}

function retuneColumns(changes) {
  const tuning = (title, side) => {
    const show = (receiver) => {
      const { before, after, [side]: own } = changes.get(receiver);
      const width = before.bandwidth_mhz !== after.bandwidth_mhz && ` / ${exact(own.bandwidth_mhz)}`;
      return [exact(own.frequency_mhz), width, own.polarization && ` ${polarizationTag(own.polarization)}`];
    };
    return { ...figure(title, "MHz", 108, (receiver) => changes.get(receiver)[side].frequency_mhz), show };
  };
  const gain = (name) => (receiver) => changes.get(receiver).after[name] - changes.get(receiver).before[name];
  return [
    nameColumn(),
    ROUTE,
    tuning("Before", "before"),
    tuning("After", "after"),
    figure("SINR", "dB", 76, (receiver) => changes.get(receiver).after.sinr_db),
    figure("Change", "dB", 90, gain("sinr_db"), signed),
    figure("Change", "Mbit/s", 108, gain("rate_mbps"), (mbps) => signed(mbps, 0)),
  ];
}

function retuneColouring(network, changes, diff) {
  const added = new Set(network.part({ links: diff.added_links, terminals: diff.added_terminals }).receivers);
  const classes = [
    { label: "Retuned", colour: CARRIER_COLOURS[5] },
    { label: "Added", colour: CARRIER_COLOURS[0] },
    { label: "Unchanged", colour: FADED },
  ];
  const retuned = (receiver) =>
    changes.has(receiver.terminal ? receiver : network.find({ link: receiver.id, from: receiver.from.id }));
  const result = colouring("Retunes", "", classes, network.receivers, (receiver) =>
    retuned(receiver) ? 0 : added.has(receiver) ? 1 : 2,
  );
  return { ...result, classes: result.classes.filter(({ receivers }) => receivers.length) };
}

function planCard(title, plan) {
  const link = h("a", { href: path`#/plans/${plan.id}` }, networkName(plan));
  return h(
    "div.side",
    h("h2", title),
    h("p", link, " ", h("b", level(plan.summary)), " ", outcomeTag(plan)),
    h("small", planSubtitle(plan).filter(Boolean).join(" · ")),
  );
}

export async function compareView({ ids: [beforeId, afterId], query, signal, show }) {
  closeSource("Open one of the two plans to work on it.");
  await loadCatalogue();
  const routes = [
    path`plans/${beforeId}`,
    path`plans/${afterId}`,
    path`plans/${afterId}/topology`,
    path`plans/${beforeId}/diff/${afterId}`,
  ];
  const [before, after, topology, diff] = await Promise.all(routes.map((route) => call(route, { signal })));
  if (!before.summary || !after.summary)
    throw new Problem(409, { detail: "Only plans that have succeeded can be compared." });
  const network = new Network(topology, after);
  const changes = new Map([...diff.links, ...diff.satellite_links].map((change) => [network.find(change), change]));
  const swap = h("a.button", { href: path`#/plans/${afterId}/compare/${beforeId}` }, "Swap");
  const subtitle = ["One retune is a paired hop, one direction of an unpaired hop, or a terminal"];
  const title = count(diff.retunes, "retune");
  const workspace = new Workspace({
    network,
    signal,
    colourings: [retuneColouring(network, changes, diff), ...colouringsOf(network).slice(0, 2)],
    header: heading(
      { title, subtitle, actions: swap },
      h("div.sides", planCard("Before", before), planCard("After", after)),
    ),
    table: {
      label: "Retuned receivers",
      empty: "Nothing that both plans have is retuned.",
      items: [...changes.keys()],
      columns: retuneColumns(changes),
    },
    overview: () => [measures(diff), rateComparison(before, after), topologyChanges(diff)],
    detail: (receiver, left) => receiverDetail(workspace, network, receiver, null, left),
  });
  show(title, workspace.element);
  workspace.open(query);
}
