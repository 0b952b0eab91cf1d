// The stored plans and studies: open one, compare two plans, or delete one.

import { call, path, withQuery } from "../lib/api.js";
import { button, fill, h, section, select, table } from "../lib/dom.js";
import { NONE, carrierCount, jobName, level, moment, rate, sentenceCase } from "../lib/format.js";
import { attempt } from "../lib/problems.js";
import { go } from "../lib/router.js";
import { heading, networkName } from "../panels/heading.js";
import { outcomeTag } from "../panels/verdict.js";
import { closeSource } from "../sidebar/planner.js";
import { refreshLists } from "../sidebar/sidebar.js";

const STATUSES = ["succeeded", "infeasible", "failed", "cancelled", "running", "queued"];
const HEADINGS = [
  h("span.unseen", "Compare"),
  "Network",
  "Made",
  "Job",
  ["Carriers", "number"],
  ["Worst receiver", "number"],
  "Outcome",
  ["Sum of rates", "number"],
  h("span.unseen", "Delete"),
];

/** The plans that are ticked for comparing. The first is "before". */
function chooser(firstId) {
  const ids = new Set(firstId ? [firstId] : []);
  const compare = button(".primary", "Compare", () => {
    const [before, after] = ids;
    go(path`/plans/${before}/compare/${after}`);
  });
  const hint = h("span.quiet", { role: "status" });
  function tick(id, ticked) {
    if (ticked) ids.add(id);
    else ids.delete(id);
    compare.disabled = ids.size !== 2;
    hint.textContent =
      ["Tick two plans to compare them.", "Tick one more plan.", "The first that you ticked is “before”."][ids.size] ??
      "Tick only two plans.";
  }
  tick(null, false);
  const box = (plan, name) => {
    const onchange = ({ target }) => tick(plan.id, target.checked);
    return h("input", { type: "checkbox", checked: ids.has(plan.id), "aria-label": `Compare ${name}`, onchange });
  };
  return { controls: [hint, compare], box, tick };
}

function planRow(plan, chosen, remove) {
  const { id, summary } = plan;
  const name = `${networkName(plan)} of ${moment(plan.created_at)}`;
  return [
    summary && chosen.box(plan, name),
    h("a", { href: path`#/plans/${id}` }, h("b", networkName(plan))),
    [moment(plan.created_at), plan.created_by && h("small", ` by ${plan.created_by}`)],
    [jobName(plan), plan.base_plan_id && h("small", " replanned")],
    carrierCount(plan) ?? NONE,
    summary ? level(summary) : NONE,
    outcomeTag(plan),
    summary ? rate(summary.sum_rate_mbps) : NONE,
    button(
      ".link",
      "Delete",
      ({ currentTarget }) => confirm(`Delete the plan for ${name}? Its network stays.`) && remove(currentTarget, plan),
      { "aria-label": `Delete ${name}` },
    ),
  ];
}

function studyList({ items }) {
  const row = (study) => [
    h("a", { href: path`#/studies/${study.id}` }, h("b", networkName(study))),
    moment(study.created_at),
    outcomeTag(study),
  ];
  return (
    items.length > 0 && section("Latest studies", table("Studies", ["Network", "Made", "Outcome"], items.map(row)))
  );
}

export async function plansView({ query, signal, show }) {
  closeSource("Open a network or a plan first.");
  const read = (cursor) => call("plans", { query: { status: query.status, cursor }, signal });
  let [{ items: plans, next }, studies] = await Promise.all([
    read(),
    call("studies", { query: { limit: 10 }, signal }),
  ]);
  const [list, outlet, chosen] = [h("div.listing", { tabindex: -1 }), h("div"), chooser(query.compare)];

  const remove = (control, plan) =>
    attempt(control, outlet, async () => {
      await call(path`plans/${plan.id}`, { method: "DELETE" });
      plans = plans.filter((other) => other !== plan);
      chosen.tick(plan.id, false);
      draw();
      list.focus({ preventScroll: true });
      refreshLists();
    });
  const older = button("", "Show older plans", () =>
    attempt(older, outlet, async () => {
      const page = await read(next);
      [plans, next] = [[...plans, ...page.items], page.next];
      draw();
    }),
  );
  function draw() {
    const none = query.status
      ? `No plan is ${query.status}.`
      : ["No plans yet. ", h("a", { href: "#/" }, "Plan an example or your own network"), ", and it is kept here."];
    fill(
      list,
      plans.length
        ? table(
            "Stored plans",
            HEADINGS,
            plans.map((plan) => planRow(plan, chosen, remove)),
          )
        : h("p.empty", none),
    );
    older.hidden = !next;
  }

  const onchange = ({ target }) => go(withQuery("/plans", { ...query, status: target.value }));
  const filter = select(
    [["", "Any outcome"], ...STATUSES.map((status) => [status, sentenceCase(status)])],
    query.status,
    { "aria-label": "Outcome", onchange },
  );
  draw();
  const header = heading({ title: "Stored plans", actions: [chosen.controls, h("div", filter)] });
  show(
    "Stored plans",
    h("div.document", header, h("section", outlet, list, h("div.actions", older)), studyList(studies)),
  );
}
