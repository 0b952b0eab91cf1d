// Mending a live network: the form that asks for it, and what it changed.

import { button, h, section, shortList, table } from "../lib/dom.js";
import { count, exact, fixed, hopTuning, measure, whole } from "../lib/format.js";
import { attempt } from "../lib/problems.js";
import { go } from "../lib/router.js";
import { isAudit } from "../model/settings.js";
import { numberInput, numberOf } from "../sidebar/carrier-fields.js";

/** About a night's work, and enough to show what mending gains. */
const FIRST_RETUNE_LIMIT = 10;
const FIRST_SHOWN = 7;

/** `outlet` takes any refusal. */
export function mendForm(jobs, outlet) {
  const audit = isAudit(jobs.plan);
  const limit = numberInput(audit ? FIRST_RETUNE_LIMIT : jobs.plan.parameters.max_retunes, {
    min: 0,
    step: 1,
    placeholder: "any",
    "aria-label": "Most retunes of the mend",
    title: "Leave it empty to allow any number",
  });
  const submit = h(audit ? "button.primary" : "button", audit ? "Mend" : "Mend again");
  const onsubmit = (event) => {
    event.preventDefault();
    attempt(submit, outlet, async () => go(await jobs.mend(numberOf(limit))));
  };
  return h("form.mend", { onsubmit }, h("span", "At most"), limit, h("span", "retunes"), submit);
}

export function beforeAndAfter({ summary, parameters }) {
  const measures = [
    ["Worst degradation, dB", (state) => fixed(state.worst_degradation_db)],
    [`Receivers over ${exact(parameters.tolerance_db)} dB`, (state) => whole(state.not_clear)],
    parameters.tolerance_db !== 3 && ["Receivers over 3 dB", (state) => whole(state.degraded_over_3_db)],
    ["Sum of rates, Gbit/s", (state) => fixed(state.sum_rate_mbps / 1000, 2)],
  ];
  const rows = measures.filter(Boolean).map(([name, of]) => [name, of(summary.before), h("b", of(summary))]);
  return section("Before and after", table("Before and after", ["", ["Before", "number"], ["After", "number"]], rows));
}

export const retunedPart = (network) =>
  network.part({
    links: network.plan.retunes.flatMap(({ link }) => link ?? []),
    terminals: network.plan.retunes.flatMap(({ terminal }) => terminal ?? []),
  });

export function retuneList(workspace, network) {
  const { retunes, summary } = network.plan;
  const item = ({ link, terminal, a, b, before, after }) => {
    const widthChanges = before.bandwidth_mhz !== after.bandwidth_mhz;
    const tuning = (setting) => `${hopTuning(setting)}${widthChanges ? `, ${exact(setting.bandwidth_mhz)} wide` : ""}`;
    const earlier = before.degradation_db === null ? "" : `${fixed(before.degradation_db)} → `;
    const name = [h("b", link ?? terminal), " ", a ? `${a} – ${b}` : b];
    const figure = h(
      "span",
      { title: "Degradation of its worst receiver" },
      earlier,
      measure(after.degradation_db, "dB"),
    );
    return [
      h("div.who", workspace.jump(network.worstOf({ link, terminal }), name), figure),
      h("small.move", h("span", tuning(before)), " ", h("b", `→ ${tuning(after)}`)),
    ];
  };
  const split = summary.retunes > retunes.length && h("small", "Each direction of an unpaired hop counts as one.");
  const alone = button(".spot", "Show them alone on the map", () => workspace.spotlight(retunedPart(network), alone));
  const list = shortList("ol.ranked", retunes, item, FIRST_SHOWN);
  return section(count(summary.retunes, "retune"), list, split, h("div.actions", alone));
}
