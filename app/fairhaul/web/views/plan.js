// One plan: while it runs, when it has succeeded, and when it has not.

import { call, path, withQuery } from "../lib/api.js";
import { announce, h, section } from "../lib/dom.js";
import { count, measure, sentenceCase } from "../lib/format.js";
import { colouringsOf } from "../map/colouring.js";
import { pinMark } from "../map/legend.js";
import { ACCENT_WASH } from "../map/palette.js";
import { loadCatalogue } from "../model/catalogue.js";
import { Jobs } from "../model/live.js";
import { Network } from "../model/network.js";
import { Pins } from "../model/pins.js";
import { isAudit, isLive, isUnmended, keepsBands, parametersAfter } from "../model/settings.js";
import { hasFrequencies, isAllTuned } from "../model/topology.js";
import { waitingFor } from "../model/waiting.js";
import { adviceSection, supposedNotice } from "../panels/advice.js";
import { receiverDetail } from "../panels/budget.js";
import { otherChannels } from "../panels/candidates.js";
import { planColumns, topologyColumns } from "../panels/columns.js";
import { planExports, workOrderButton } from "../panels/exports.js";
import { heading, networkName, planSubtitle } from "../panels/heading.js";
import { addHopButton, waitingHops } from "../panels/new-hop.js";
import { members, parametersUsed, planOverview, warnings } from "../panels/overview.js";
import { pinControls, replanOffer } from "../panels/pinning.js";
import { watch } from "../panels/progress.js";
import { verdict } from "../panels/verdict.js";
import { changedPart, changesOf, wishList } from "../panels/work.js";
import { Workspace } from "../panels/workspace.js";
import { closeSource, mendButton, openSource, planButton, setCarrierCount } from "../sidebar/planner.js";
import { refreshLists } from "../sidebar/sidebar.js";
import { howItWasRead } from "./import.js";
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
  const byDegradation = plan.parameters.objective === "degradation";
  const best = measure(byDegradation ? fair_level_db && -fair_level_db : fair_level_db, "dB", 2);
  const soFar = best ? `. ${byDegradation ? "Worst degradation" : "Best fair level"} so far: ${best}` : "";
  const text = plan.status === "queued" ? "Waiting for a free solver" : `${sentenceCase(stage ?? "starting")}${soFar}`;
  return {
    title: `${isAudit(plan) ? "Auditing" : "Planning"} ${networkName(plan)}`,
    subtitle: planSubtitle(plan).filter(Boolean).join(" · "),
    text,
    fraction,
  };
}

function planActions(network, pins, outlet) {
  const { plan, topology } = network;
  const { id, base_plan_id } = plan;
  const supposed = topology.supposed_changes?.length > 0;
  return [
    replanOffer(pins),
    base_plan_id && h("a.button", { href: path`#/plans/${base_plan_id}/compare/${id}` }, "What changed"),
    h("a.button", { href: path`#/plans?compare=${id}` }, "Compare"),
    !supposed && h("a.button", { href: path`#/plans/${id}/rollout` }, "Roll out"),
    planExports(network, supposed),
    !supposed && plan.work?.length > 0 && workOrderButton(plan, outlet),
    isUnmended(plan) && mendButton(),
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

const networkRoute = ({ id, revision }, query) => withQuery(path`#/networks/${id}`, { revision, ...query });

/** The part that the map marks: a mend's work, or else the bottleneck. */
function markedPart(network, bottleneck) {
  if (!network.byDegradation || !changesOf(network.plan).length) return bottleneck;
  return { ...changedPart(network), label: "To be changed", colour: ACCENT_WASH };
}

function succeeded(network, jobs, signal) {
  const { plan, topology } = network;
  const { pins, waiting } = jobs;
  const live = isLive(plan.parameters.profile) && network.links.length > 0;
  const bottleneck = plan.bottleneck && bottleneckOf(network);
  const limiting = new Set(bottleneck?.receivers);
  const tags = (receiver) => [
    pins.has(receiver) && pinMark(),
    limiting.has(receiver) &&
      h("span.dot", { role: "img", "aria-label": "in the bottleneck", title: "In the bottleneck" }),
    network.byDegradation && receiver.row.retuned && h("span.tag.retuned", "retuned"),
  ];
  const [colourings, outlet] = [colouringsOf(network), h("div")];
  const liveAction = live
    ? addHopButton(() => workspace, network, jobs)
    : hasFrequencies(topology) && h("a.button", { href: networkRoute(topology) }, "Audit the network");
  const actions = [liveAction, planActions(network, pins, outlet)];
  const summary = verdict(plan);
  const controls = (receiver, left) => [
    live && receiver.link && otherChannels(jobs, receiver.link, left),
    pinControls(pins, receiver, plan.parameters, left),
  ];
  const workspace = new Workspace({
    network,
    colourings,
    signal,
    marked: markedPart(network, bottleneck),
    header: heading({ title: networkName(plan), subtitle: planSubtitle(plan, topology), actions }, summary, outlet),
    table: { columns: planColumns(network, colourings[0], tags), sortBy: network.byDegradation ? "Degraded" : "SINR" },
    overview: () => {
      const reading = isAudit(plan) && howItWasRead((waiting.holder ?? topology).id);
      return [
        reading?.skipped,
        supposedNotice(topology),
        live && wishList(network, jobs),
        live && waiting.holder && waitingHops(workspace, network, jobs, networkRoute(waiting.holder, { audit: "no" })),
        planOverview(workspace, network, bottleneck, adviceSection(plan, signal), reading?.account),
      ];
    },
    detail: (receiver, left) => receiverDetail(workspace, network, receiver, controls(receiver, left), left),
  });
  const showPins = () => {
    workspace.map.highlight({ pinned: network.receivers.filter((receiver) => pins.has(receiver)) });
    workspace.grid.render();
  };
  pins.addEventListener("change", showPins);
  showPins();
  announce(summary.querySelector("strong").textContent);
  return workspace;
}

function unsuccessful(network, jobs, signal) {
  const { plan } = jobs;
  const { error, status } = plan;
  const [title, meaning] = OUTCOMES[status];
  const part = network.part(error ?? {});
  const marked =
    part.receivers.length + part.places.length
      ? { ...part, places: part.places.slice(0, RINGED_FAULTS), label: "At fault" }
      : null;
  const enough = !keepsBands(plan.parameters) && !plan.parameters.carriers.centres_mhz && error?.least_carriers;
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
      isLive(plan.parameters.profile) && wishList(network, jobs),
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
  await loadCatalogue();
  const [plan, topology] = await Promise.all([
    watch(route, context, describeProgress),
    call(`${route}/topology`, { signal }),
  ]);
  const network = new Network(topology, plan.status === "succeeded" ? plan : null);
  const jobs = new Jobs(plan, await waitingFor(topology, signal), network.plan && new Pins(network));
  const unmended = network.plan && isUnmended(plan);
  openSource({
    name: networkName(plan),
    parameters: unmended ? { ...parametersAfter(plan), profile: "mend" } : plan.parameters,
    request: () => jobs.nextNetwork(),
    baseId: unmended ? undefined : network.plan ? plan.id : plan.base_plan_id,
    pins: jobs.pins,
    planned: !unmended,
    keepsToday: !plan.base_plan_id && (isLive(plan.parameters.profile) || isAllTuned(topology)),
  });
  const workspace = network.plan ? succeeded(network, jobs, signal) : unsuccessful(network, jobs, signal);
  show(networkName(plan), workspace.element);
  workspace.open(query);
  refreshLists();
}
