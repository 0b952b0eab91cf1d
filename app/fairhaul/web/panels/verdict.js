// Says in plain words how good a plan is, what has been proved about it, and what is still wrong.

import { h } from "../lib/dom.js";
import { count, duration, exact, fixed, level, measure, rate, sentenceCase, whole } from "../lib/format.js";
import { keepsBands } from "../model/settings.js";
import { figures } from "./heading.js";

const STATUS_KINDS = { succeeded: "good", infeasible: "bad", failed: "bad" };
/** What the service means by `optimal`. */
const OPTIMAL_GAP = "0.1\u00a0dB";
const MOST_DECIMALS = 4;

const WITHOUT_PROOF = {
  fair: "No bound was found, so a better plan may exist. A longer time limit may settle it.",
  paper: "The paper’s algorithm proves nothing. Plan with Fair to find the best level.",
  sum_rate: "This plan favours the sum of rates. Plan with Fair to find the best level.",
  as_is: "These are today’s frequencies, scored as they are. Plan with Fair to see what can be gained.",
};

const byDegradation = ({ level_basis }) => level_basis === "degradation";

const hasProof = ({ upper_bound_db, bound_is_ceiling }) => upper_bound_db !== null && !bound_is_ceiling;

function proofTitle(summary) {
  const { optimal, fair_level_db, upper_bound_db } = summary;
  if (optimal) return "Proved optimal";
  if (fair_level_db === null) return "Every receiver is clear";
  if (!hasProof(summary)) return "Not proved";
  return `Within ${measure(upper_bound_db - fair_level_db, "dB", 2)} of the best`;
}

/** A few words for a summary, and their colour. A proof alone is not `good`: the receivers must be well too. */
export function outcome(summary) {
  const { optimal, fair_level_db, not_clear, degraded_over_3_db: severe = null } = summary;
  if (byDegradation(summary)) {
    if (!not_clear) return { kind: "good", title: "Every receiver is clear" };
    return { kind: severe ? "bad" : "open", title: `${count(not_clear, "receiver")} degraded` };
  }
  const title = proofTitle(summary);
  if (fair_level_db === null || (optimal && severe === 0)) return { kind: "good", title };
  return { kind: !hasProof(summary) || (optimal && severe === null) ? "plain" : "open", title };
}

/** The outcome of a plan that has one, and otherwise the status of a plan or study. */
export function outcomeTag({ status, summary }) {
  const { kind, title } = summary
    ? outcome(summary)
    : { kind: STATUS_KINDS[status] ?? "plain", title: sentenceCase(status) };
  return h(`span.tag.${kind}`, title);
}

function scope({ plan: { parameters }, topology }) {
  const pinned = [...topology.links, ...topology.satellite_terminals].some((owner) => owner.pinned);
  const limits = [
    pinned && "these pins",
    parameters.max_retunes !== null && `at most ${count(parameters.max_retunes, "retune")}`,
  ].filter(Boolean);
  const within = limits.length > 0 && `with ${limits.join(" and ")}`;
  if (keepsBands(parameters)) return within ? `on these channels ${within}` : "on these channels";
  return within || "on these carriers";
}

/** The bound, with enough decimals to tell it from the level as that is printed. Null if none will do. */
function distinctBound(summary) {
  const value = (text) => parseFloat(text.replace("−", "-").replaceAll("\u202f", ""));
  for (let decimals = 2; decimals <= MOST_DECIMALS; decimals++) {
    const text = level(summary, summary.upper_bound_db, decimals);
    if (value(text) > value(level(summary))) return text;
  }
  return null;
}

function levelProof(network) {
  const { summary, parameters } = network.plan;
  if (summary.fair_level_db === null)
    return `Interference costs no receiver more than ${measure(parameters.tolerance_db, "dB", 2)}.`;
  if (!hasProof(summary)) return WITHOUT_PROOF[parameters.algorithm];
  const bound = distinctBound(summary);
  const ofDemand = summary.level_basis === "demand" ? " of demand" : "";
  const claim = bound
    ? `lifts every interfered receiver to ${bound}${ofDemand}`
    : `is better by ${OPTIMAL_GAP} or more`;
  return `No plan ${scope(network)} ${claim}.${summary.optimal ? "" : " A better one below that may exist."}`;
}

function degradationProof(network) {
  const { summary, parameters } = network.plan;
  if (summary.fair_level_db === null || parameters.algorithm === "as_is") return null;
  if (!hasProof(summary)) return WITHOUT_PROOF[parameters.algorithm];
  if (summary.optimal) return `Proved: no plan ${scope(network)} lowers the worst by ${OPTIMAL_GAP} or more.`;
  // Rounded down, the bound stays true, and stays apart from the level, which is over 0.1 dB away.
  const bound_db = Math.floor(-10 * summary.upper_bound_db) / 10;
  const claim =
    bound_db > parameters.tolerance_db ? `brings the worst down to ${measure(bound_db, "dB")}` : "clears all";
  return `Proved: no plan ${scope(network)} ${claim}. A better plan than this may exist.`;
}

/** The sentences on what is wrong with the network, whatever has been proved. */
function troubles({ plan, receivers }, severe) {
  const dead = receivers.filter(({ row }) => row.rate_mbps === 0).length;
  const moved = (plan.findings ?? []).filter(({ code }) => code === "band_change").length;
  return [
    severe > 0 && `${count(severe, "receiver")} ${severe === 1 ? "loses" : "lose"} more than 3\u00a0dB.`,
    dead > 0 && `${count(dead, "receiver")} ${dead === 1 ? "carries" : "carry"} no traffic.`,
    moved > 0 && `${count(moved, "link")} would need radios for another band.`,
    plan.findings?.length > 0 && `See the ${count(plan.findings.length, "finding")}.`,
  ].filter(Boolean);
}

function degradationTitle({ plan: { summary, parameters }, receivers }) {
  const limit = `${exact(parameters.tolerance_db)}\u00a0dB`;
  const share = `${whole(summary.not_clear)} of ${count(receivers.length, "receiver")}`;
  const still = summary.retunes ? "still " : "";
  const state = summary.not_clear
    ? `${share} ${summary.not_clear === 1 ? "is" : "are"} ${still}degraded by more than ${limit}`
    : `no receiver is degraded by more than ${limit}`;
  if (parameters.algorithm === "as_is" || summary.retunes === null) return sentenceCase(state);
  return `${summary.retunes ? `After ${count(summary.retunes, "retune")}` : "With no retune"}, ${state}`;
}

function degradationFigure({ summary }) {
  const earlier = summary.retunes && summary.before ? `${fixed(summary.before.worst_degradation_db)} → ` : "";
  const meaning = "The most fade margin that interference takes from a receiver";
  return ["Worst degradation", earlier + measure(summary.worst_degradation_db, "dB"), meaning];
}

function levelFigure({ summary }) {
  if (summary.level_basis === "availability") {
    const spare = "The least fade margin beyond what availability needs, among the receivers that interference degrades";
    return ["Spare fade margin", level(summary), spare];
  }
  const demand = summary.level_basis === "demand";
  const meaning = `The lowest ${demand ? "share of demand met" : "SINR"} among the receivers that interference degrades`;
  return [demand ? "Demand met" : "Fair level", level(summary), meaning];
}

function rateFigures({ summary }) {
  return figures([
    ["Lowest rate", rate(summary.min_rate_mbps)],
    ["Sum of rates", rate(summary.sum_rate_mbps)],
    [
      "Efficiency",
      measure(summary.spectral_efficiency.total, "bit/s/Hz"),
      "The sum of rates over the spectrum on offer",
    ],
    ["Jain index", fixed(summary.jain_index, 3), "1 when all rates are equal"],
    [
      summary.retunes_minimal ? "Retunes, fewest" : "Retunes",
      summary.retunes === null ? null : whole(summary.retunes),
      `Changes from the current frequencies${summary.retunes_minimal ? ". Proved: no plan reaches this level with fewer" : ""}`,
    ],
    ["Solved in", duration(summary.solve_time_s)],
  ]);
}

/** `beside` takes the place of the figures on rates. */
export function verdict(network, beside) {
  const { plan, receivers } = network;
  const { summary } = plan;
  const severe = summary.degraded_over_3_db ?? receivers.filter(({ row }) => row.degradation_db > 3).length;
  const wrong = troubles(network, severe);
  const { kind, title } = outcome({ ...summary, degraded_over_3_db: severe });
  const [figure, headline, proved] = byDegradation(summary)
    ? [degradationFigure(plan), degradationTitle(network), degradationProof(network)]
    : [levelFigure(plan), title, levelProof(network)];
  const sentences = [proved, summary.time_limit_hit && "The time limit cut the search short.", ...wrong];
  return h(
    "div.verdict-row",
    h(
      `div.verdict.${kind === "good" && wrong.length ? "open" : kind}`,
      figures([figure]),
      h("p", h("strong", headline), sentences.filter(Boolean).join(" ")),
    ),
    beside ?? rateFigures(plan),
  );
}
