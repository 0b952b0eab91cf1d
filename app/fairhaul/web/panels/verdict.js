// Says in plain words how good a plan is, and what has been proved about it.

import { h } from "../lib/dom.js";
import { duration, fixed, level, measure, rate, sentenceCase, whole } from "../lib/format.js";
import { figures } from "./heading.js";

const STATUS_KINDS = { succeeded: "good", infeasible: "bad", failed: "bad" };

const WITHOUT_PROOF = {
  fair: "No bound was found, so a better plan may exist. A longer time limit may settle it.",
  paper: "The paper’s algorithm proves nothing. Plan with Fair to find the best level.",
  sum_rate: "This plan favours the sum of rates. Plan with Fair to find the best level.",
  as_is: "These are today’s frequencies, scored as they are. Plan with Fair to see what can be gained.",
};

/** A few words for a summary's proof, and whether it is `good`, `open` or `plain`. */
export function proof({ optimal, fair_level_db, upper_bound_db }) {
  if (optimal) return { kind: "good", title: "Proved optimal" };
  if (fair_level_db === null) return { kind: "good", title: "Every receiver is clear" };
  if (upper_bound_db === null) return { kind: "plain", title: "Not proved" };
  return { kind: "open", title: `Within ${measure(upper_bound_db - fair_level_db, "dB", 2)} of the best` };
}

/** The proof of a plan that has one, and otherwise the status of a plan or study. */
export function outcomeTag({ status, summary }) {
  const { kind, title } = summary
    ? proof(summary)
    : { kind: STATUS_KINDS[status] ?? "plain", title: sentenceCase(status) };
  return h(`span.tag.${kind}`, title);
}

function reasoning({ summary, parameters }, topology) {
  if (summary.fair_level_db === null)
    return `Interference costs no receiver more than ${measure(parameters.tolerance_db, "dB", 2)}.`;
  if (summary.upper_bound_db === null) return WITHOUT_PROOF[parameters.algorithm];
  const pinned = [...topology.links, ...topology.satellite_terminals].some((owner) => owner.pinned);
  const limits = [
    pinned && "these pins",
    parameters.max_retunes !== null && `at most ${whole(parameters.max_retunes)} retunes`,
  ].filter(Boolean);
  const scope = limits.length ? `with ${limits.join(" and ")}` : "on these carriers";
  const bound = `No plan ${scope} lifts every interfered receiver to ${level(summary, summary.upper_bound_db)}${summary.level_basis === "demand" ? " of demand" : ""}.`;
  return summary.optimal ? bound : `${bound} A better one below that may exist.`;
}

export function verdict(plan, topology) {
  const { summary } = plan;
  const { kind, title } = proof(summary);
  const demand = summary.level_basis === "demand";
  const meaning = `The lowest ${demand ? "share of demand met" : "SINR"} among the receivers that interference degrades`;
  const cut = summary.time_limit_hit && " The time limit cut the search short.";
  return h(
    "div.verdict-row",
    h(
      `div.verdict.${kind}`,
      figures([[demand ? "Demand met" : "Fair level", level(summary), meaning]]),
      h("p", h("strong", title), reasoning(plan, topology), cut),
    ),
    figures([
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
    ]),
  );
}
