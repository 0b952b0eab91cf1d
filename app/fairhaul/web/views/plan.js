// One plan: while it runs, when it has succeeded, and when it has not.

import { call, path } from "../lib/api.js";
import { announce, h, section } from "../lib/dom.js";
import { count, level, measure, sentenceCase } from "../lib/format.js";
import { colouringsOf } from "../map/colouring.js";
import { pinMark } from "../map/legend.js";
import { Network } from "../model/network.js";
import { Pins } from "../model/pins.js";
import { receiverDetail } from "../panels/budget.js";
import { planColumns, topologyColumns } from "../panels/columns.js";
import { planExports } from "../panels/exports.js";
import { heading, networkName, planSubtitle } from "../panels/heading.js";
import { members, parametersUsed, planOverview, warnings } from "../panels/overview.js";
import { pinControls, replanOffer } from "../panels/pinning.js";
import { watch } from "../panels/progress.js";
import { proof, verdict } from "../panels/verdict.js";
import { Workspace } from "../panels/workspace.js";
import { closeSource, openSource, planButton, setCarrierCount } from "../sidebar/planner.js";
import { refreshLists } from "../sidebar/sidebar.js";
import { networkFacts, unplannedDetail } from "./network.js";

const RINGED_SITES = 3;
const RINGED_FAULTS = 12;
const OUTCOMES = {
  infeasible: ["No legal plan exists", "This is proved: more time would not help."],
  failed: ["Planning failed", "This does not show that no plan exists."],
  cancelled: ["Planning was cancelled", "The network and the settings are kept."],
};

function describeProgress(plan) {
  const { stage, fraction, fair_level_db } = plan.progress ?? {};
  const best = measure(fair_level_db, "dB", 2);
  const text =
    plan.status === "queued"
      ? "Waiting for a free solver"
      : `${sentenceCase(stage ?? "starting")}${best ? `. Best fair level so far: ${best}` : ""}`;
  return {
    title: `Planning ${networkName(plan)}`,
    subtitle: planSubtitle(plan).filter(Boolean).join(" · "),
    text,
    fraction,
  };
}

function planActions(plan, pins) {
  const { id, base_plan_id } = plan;
  return [
    replanOffer(pins),
    base_plan_id && h("a.button", { href: path`#/plans/${base_plan_id}/compare/${id}` }, "What changed"),
    h("a.button", { href: path`#/plans?compare=${id}` }, "Compare"),
    h("a.button", { href: path`#/plans/${id}/rollout` }, "Roll out"),
    planExports(plan),
  ];
}

/** The bottleneck's receivers, and those of its busiest sites where several of its links meet. */
function bottleneckOf(network) {
  const { receivers, places } = network.part(network.plan.bottleneck);
  const meeting = (place) => receivers.filter(({ to }) => to === place).length > 1;
  return {
    label: "Bottleneck",
    receivers,
    places: places.slice(0, RINGED_SITES).filter((place, rank) => rank === 0 || meeting(place)),
  };
}

function succeeded(network, pins, signal) {
  const { plan, topology } = network;
  const marked = plan.bottleneck && bottleneckOf(network);
  const limiting = new Set(marked?.receivers);
  const tags = (receiver) => [
    pins.has(receiver) && pinMark(),
    limiting.has(receiver) &&
      h("span.dot", { role: "img", "aria-label": "in the bottleneck", title: "In the bottleneck" }),
  ];
  const colourings = colouringsOf(network);
  const workspace = new Workspace({
    network,
    colourings,
    marked,
    signal,
    header: heading(
      { title: networkName(plan), subtitle: planSubtitle(plan, network.topology), actions: planActions(plan, pins) },
      verdict(plan, topology),
    ),
    table: { columns: planColumns(network, colourings[0], tags), sortBy: "SINR" },
    overview: () => planOverview(workspace, network, marked),
    detail: (receiver, left) =>
      receiverDetail(workspace, network, receiver, pinControls(pins, receiver, plan.parameters, left), left),
  });
  const showPins = () => {
    workspace.map.highlight({ pinned: network.receivers.filter((receiver) => pins.has(receiver)) });
    workspace.grid.render();
  };
  pins.addEventListener("change", showPins);
  showPins();
  announce(`Fair level ${level(plan.summary)}. ${proof(plan.summary).title}.`);
  return workspace;
}

function unsuccessful(network, plan, signal) {
  const { error, status } = plan;
  const [title, meaning] = OUTCOMES[status];
  const part = network.part(error ?? {});
  const marked =
    part.receivers.length + part.places.length
      ? { ...part, places: part.places.slice(0, RINGED_FAULTS), label: "At fault" }
      : null;
  const enough = !plan.parameters.carriers.centres_mhz && error?.least_carriers;
  const retry = planButton(enough ? `Plan with ${count(enough, "carrier")}` : "Plan again");
  if (enough) retry.addEventListener("click", () => setCarrierCount(enough));
  const back =
    plan.base_plan_id && h("a.button", { href: path`#/plans/${plan.base_plan_id}` }, "Back to the earlier plan");
  const cause = status !== "cancelled" && error && h("p", error.detail);
  const notice = h(
    status === "cancelled" ? "div.notice" : "div.notice.bad",
    { role: "alert" },
    h("strong", title),
    cause,
    h("p.quiet", meaning),
  );
  const workspace = new Workspace({
    network,
    marked,
    signal,
    colourings: colouringsOf(network),
    header: heading(
      { title: networkName(plan), subtitle: planSubtitle(plan, network.topology), actions: [back, retry] },
      notice,
    ),
    table: { columns: topologyColumns(network) },
    overview: () => [
      marked &&
        section(
          "At fault",
          error.sites.length > 0 && h("p", `${count(error.sites.length, "site")}: ${error.sites.join(", ")}`),
          members(workspace, marked),
        ),
      warnings(plan.warnings),
      networkFacts(network),
      parametersUsed(plan.parameters),
    ],
    detail: unplannedDetail,
  });
  return workspace;
}

export async function planView(context) {
  const { ids, query, signal, show } = context;
  const route = path`plans/${ids[0]}`;
  closeSource("The settings return when the plan is here.");
  const [plan, topology] = await Promise.all([
    watch(route, context, describeProgress),
    call(`${route}/topology`, { signal }),
  ]);
  const network = new Network(topology, plan.status === "succeeded" ? plan : null);
  const pins = network.plan && new Pins(network);
  const request = () => ({ topology_id: plan.topology_id, topology_revision: plan.topology_revision });
  const baseId = network.plan ? plan.id : plan.base_plan_id;
  openSource({ name: networkName(plan), parameters: plan.parameters, request, baseId, pins, planned: true });
  const workspace = network.plan ? succeeded(network, pins, signal) : unsuccessful(network, plan, signal);
  show(networkName(plan), workspace.element);
  workspace.open(query);
  refreshLists();
}
