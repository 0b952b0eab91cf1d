// A plan's verdict, as the service words it, beside its main figures.

import { button, fill, h } from "../lib/dom.js";
import { count, duration, fixed, level, measure, rate, sentenceCase, whole } from "../lib/format.js";
import { figures } from "./heading.js";

const STATUS_KINDS = { succeeded: "good", infeasible: "bad", failed: "bad" };

/** The service puts the most important first. */
const FIRST_SENTENCES = 4;

const isAnyDown = ({ min_rate_mbps }) => min_rate_mbps === 0;
const byDegradation = ({ level_basis }) => level_basis === "degradation";

/** A proof alone is not `good`: the receivers must be well too. */
function colourOf(summary) {
  const { optimal, fair_level_db, degraded_over_3_db: severe } = summary;
  if (isAnyDown(summary)) return "bad";
  if (fair_level_db === null) return "good";
  if (byDegradation(summary)) return severe ? "bad" : "open";
  return optimal && severe === 0 ? "good" : "open";
}

function gist(summary) {
  if (isAnyDown(summary)) return "A receiver is down";
  if (summary.fair_level_db === null) return "Every receiver is clear";
  if (byDegradation(summary)) return `${count(summary.not_clear, "receiver")} degraded`;
  return summary.optimal ? "Proved optimal" : "Not proved";
}

/** For lists, which give no verdict: a plan's summary in a few words, or else the status of a plan or study. */
export function outcomeTag({ status, summary }) {
  if (summary) return h(`span.tag.${colourOf(summary)}`, gist(summary));
  return h(`span.tag.${STATUS_KINDS[status] ?? "plain"}`, sentenceCase(status));
}

function degradationFigure({ summary, work }) {
  const earlier = summary.before && (summary.retunes || work?.length) ? summary.before.worst_degradation_db : null;
  const meaning = "The most fade margin that interference takes from a receiver";
  const now = measure(summary.worst_degradation_db, "dB");
  return ["Worst degradation", earlier === null ? now : `${fixed(earlier)} → ${now}`, meaning];
}

function levelFigure({ summary }) {
  if (summary.level_basis === "availability") {
    const spare =
      "The least fade margin beyond what availability needs, among the receivers that interference degrades";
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

function workFigures({ remote, visit, purchase }) {
  return figures([
    ["Remote", whole(remote), "Links and terminals that can be changed from the operations centre"],
    ["Visits", whole(visit), "Links that need a crew at both ends"],
    ["Purchases", purchase ? whole(purchase) : null, "Links that need other radios"],
  ]);
}

function sentences(details) {
  if (details.length <= FIRST_SENTENCES + 1) return details.join(" ");
  const text = h("span");
  const toggle = button(".link", "", () => show(toggle.ariaExpanded === "false"));
  function show(all) {
    fill(text, details.slice(0, all ? undefined : FIRST_SENTENCES).join(" "));
    fill(toggle, all ? "Less" : "Read on").ariaExpanded = `${all}`;
  }
  show(false);
  return [text, " ", toggle];
}

export function verdict(plan) {
  const { summary, work } = plan;
  const { headline, details } = plan.verdict;
  const [figure, beside] = byDegradation(summary)
    ? [degradationFigure(plan), work?.length > 0 && summary.work && workFigures(summary.work)]
    : [levelFigure(plan), rateFigures(plan)];
  return h(
    "div.verdict-row",
    h(`div.verdict.${colourOf(summary)}`, figures([figure]), h("p", h("strong", headline), sentences(details))),
    beside,
  );
}
