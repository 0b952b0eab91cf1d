// What the inspector says about a whole plan.

import { facts, h, section, shortList, table } from "../lib/dom.js";
import { count, fixed, measure, whole } from "../lib/format.js";
import { isAudit, keepsBands } from "../model/settings.js";
import { repeatsSupposed } from "./advice.js";
import { assumptionsByField } from "./assumptions.js";
import { degradedList } from "./degraded.js";
import { findingsByKind, otherWarnings } from "./findings.js";
import { bandResults, beforeAndAfter, stuckList } from "./mending.js";
import { rateDistribution } from "./rates.js";
import { changesOf, workLists } from "./work.js";

export function warnings(texts, subject = "") {
  return (
    texts.length > 0 &&
    section(
      `${count(texts.length, "warning")} ${subject}`.trim(),
      shortList("ul.warnings", texts, (text) => text, 3),
    )
  );
}

/** The links and terminals of a part of the network, each as a button that opens its weakest direction. */
export function members(workspace, part) {
  const weakest = (group) => group.reduce((a, b) => (b.row?.sinr_db < a.row?.sinr_db ? b : a));
  const groups = [...Map.groupBy(part.receivers, ({ link, terminal }) => link ?? terminal).values()];
  const listed = shortList("ul.chips", groups.map(weakest), (receiver) => workspace.jump(receiver), 12);
  return [listed, part.receivers.length + part.places.length > 0 && h("div.actions", workspace.showPart(part))];
}

/** The channels that pins hold outside the carriers that were counted. */
function channelsOffTheList({ plan, receivers }) {
  if (keepsBands(plan.parameters)) return 0;
  const outside = receivers.filter(({ row, link, terminal }) => !row.carrier && !(link ?? terminal).carriers);
  return new Set(outside.map(({ row }) => row.frequency_mhz)).size;
}

function leastSpectrum(network) {
  const { carriers, fewer_impossible, explanation, excused_links, excused_terminals } = network.plan.least_spectrum;
  const pinned = channelsOffTheList(network);
  const excused = excused_links.length + excused_terminals.length;
  const fewer = fewer_impossible ? "proved impossible" : "not ruled out";
  return section(
    "Least spectrum",
    h("p", explanation),
    facts([
      ["Carriers needed", whole(carriers)],
      ["Pinned channels besides", pinned ? whole(pinned) : null],
      ["One fewer", fewer],
      ["Clear, but under the target", excused ? whole(excused) : null],
    ]),
  );
}

function mixedSites(sites) {
  const explain = ({ site, ring }) => [
    h("b", site),
    ring.length ? `, because of the odd ring ${ring.join(" – ")}` : ", because of a pin or a waiver",
  ];
  return section(
    count(sites.length, "mixed site"),
    h("p.quiet", "These send in both halves of the band."),
    shortList("ul.notes", sites, explain, 3),
  );
}

function stations(results) {
  const row = (result) => [
    result.station,
    fixed(result.interference_to_noise_db),
    fixed(result.limit_db),
    h(result.protected ? "span.tag.good" : "span.tag.bad", result.protected ? "protected" : "exceeded"),
  ];
  return section(
    "Other operators",
    table("Other operators", ["Station", ["I/N, dB", "number"], ["Limit", "number"], ""], results.map(row)),
  );
}

function spectrum({ summary }) {
  const { satellite, satellite_without_terrestrial, terrestrial } = summary.spectral_efficiency;
  const efficiency = (value) => (value ? measure(value, "bit/s/Hz", 2) : null);
  return section(
    "Spectrum",
    facts([
      ["On offer", measure(summary.spectrum_mhz, "MHz", 0)],
      ["Terrestrial", efficiency(terrestrial)],
      ["Satellite", efficiency(satellite)],
      ["Satellite, with no links", efficiency(satellite_without_terrestrial)],
    ]),
  );
}

export function parametersUsed(parameters) {
  return h(
    "details.section",
    h("summary", h("h2", "Parameters used")),
    h(
      "pre",
      JSON.stringify(parameters, (_, value) => value ?? undefined, 2),
    ),
  );
}

/** `bottleneck` is a part of the network, and `notes` tell of its file. Release 1.0 listed no retunes or findings. */
export function planOverview(workspace, network, bottleneck, advice, notes) {
  const { plan, byDegradation } = network;
  const [changed, work] = [changesOf(plan).length > 0, workLists(workspace, network)];
  const limit =
    bottleneck && section("Bottleneck", h("p.finding", plan.bottleneck.explanation), members(workspace, bottleneck));
  const mend = [
    changed && plan.summary.before && beforeAndAfter(plan),
    work,
    !isAudit(plan) && bandResults(plan.summary),
    stuckList(workspace, network),
    limit,
    limit && advice,
    degradedList(workspace, network, changed ? "Still degraded, worst first" : "Degraded, worst first"),
    !limit && advice,
  ];
  return [
    byDegradation ? mend : [limit, advice],
    plan.least_spectrum && leastSpectrum(network),
    warnings(otherWarnings(plan).filter((text) => !repeatsSupposed(text))),
    findingsByKind(workspace, network),
    !plan.findings?.length && plan.mixed_sites.length > 0 && mixedSites(plan.mixed_sites),
    byDegradation ? [assumptionsByField(network), notes, rateDistribution(network)] : [rateDistribution(network), work],
    plan.external_stations.length > 0 && stations(plan.external_stations),
    !keepsBands(plan.parameters) && spectrum(plan),
    !byDegradation && assumptionsByField(network),
    parametersUsed(plan.parameters),
  ];
}
