// Advice on a plan: the button that asks for it, its progress, and its options.

import { call, follow, path } from "../lib/api.js";
import { announce, button, fill, h, section, shortList } from "../lib/dom.js";
import { count, level, measure, sentenceCase, whole, workCount } from "../lib/format.js";
import { attempt, problemNotice } from "../lib/problems.js";
import { refreshLists } from "../sidebar/sidebar.js";

const OUTCOMES = {
  no_gain: "No gain on the whole network",
  no_plan: "No legal plan",
  no_gain_at_bottleneck: "No gain on the limiting links",
  not_planned: "May gain, but others promised more",
  unavailable: "Not to be had",
};

/** From the least effort up. An option needs the most that its changes or its plan's work need. */
const EFFORTS = [
  { title: "From the operations centre", kinds: ["retunes", "less_power", "unpin", "allow_mixed"] },
  { title: "With more spectrum or power in the licence", kinds: ["carrier", "more_power"] },
  { title: "With site visits", kinds: ["visits"], work: "visit" },
  { title: "With new equipment", kinds: ["antenna_class", "larger_dish", "xpic", "shield"], work: "purchase" },
];

const effortOf = ({ changes, summary }) =>
  EFFORTS.findLast(({ kinds, work }) => summary.work?.[work] || changes.some(({ kind }) => kinds.includes(kind))) ??
  EFFORTS.at(-1);

const isAdvisable = ({ summary, parameters: { algorithm, target } }) =>
  summary.fair_level_db !== null && !target && (algorithm === "fair" || algorithm === "as_is");

const bullets = (texts) => shortList("ul.notes.changes", texts, (text) => text);

function optionItem(option, before) {
  const { changes, gain_db, gain_proved, plan_id, summary } = option;
  const gain = gain_db === null ? "Clears every receiver" : `Gains ${measure(gain_db, "dB", gain_db < 1 ? 2 : 1)}`;
  const figures = [
    gain_db !== null && `${level(before)} → ${level(summary)}`,
    before.not_clear !== null && `not clear: ${whole(before.not_clear)} → ${whole(summary.not_clear)}`,
    summary.retunes !== null && workCount(summary),
  ];
  const doubt = "The plan is not proved to be the best, so more effort might gain this with no change";
  const open = plan_id
    ? h("a.button", { href: path`#/plans/${plan_id}`, "aria-description": option.description }, "Open")
    : h("span.quiet", "deleted");
  return [
    h("div", h("b", gain), " ", !gain_proved && h("span.tag.open", { title: doubt }, "not proved")),
    open,
    changes.length > 1
      ? [h("p", `These ${changes.length} changes together:`), bullets(changes.map((one) => one.description))]
      : h("p", option.description),
    h("small", figures.filter(Boolean).join(" · ")),
  ];
}

function triedGroups(tried) {
  return Object.entries(OUTCOMES).map(([outcome, title]) => {
    const found = tried.filter((one) => one.outcome === outcome);
    const list = shortList("ul.notes", found, ({ description }) => description);
    return found.length > 0 && h("details.group", h("summary", title, h("b", whole(found.length))), list);
  });
}

function answer({ explanation, options, summary, tried }) {
  const groups = Map.groupBy(options, effortOf);
  const item = (option) => h("li", optionItem(option, summary));
  const group = (effort) =>
    groups.has(effort) && [h("h3", effort.title), h("ol.options", groups.get(effort).map(item))];
  return [h("p", explanation), EFFORTS.map(group), h("div", triedGroups(tried))];
}

/** Earlier advice on the plan is shown at once. */
export function adviceSection(plan, signal) {
  if (!isAdvisable(plan)) return null;
  const route = path`plans/${plan.id}/advice`;
  const [body, outlet] = [h("div.stack", { tabindex: -1 }), h("div")];
  const show = (...content) => {
    const hadFocus = body.contains(document.activeElement);
    fill(body, content);
    if (hadFocus) body.focus({ preventScroll: true });
  };
  const showFailure = (error) => signal.aborted || show(problemNotice(error), ask);

  async function watch({ id }) {
    const [bar, text] = [h("progress", { "aria-label": "Progress of the advice" }), h("p.quiet", { role: "status" })];
    const cancel = button("", "Cancel", () =>
      attempt(cancel, outlet, () => call(path`advice/${id}/cancel`, { method: "POST" })),
    );
    const advice = await follow(path`advice/${id}`, signal, ({ progress }) => {
      if (!body.contains(bar)) show(bar, text, h("div.actions", cancel));
      if (progress) bar.value = progress.fraction;
      const stage = progress ? sentenceCase(progress.stage) : "Waiting for a free solver";
      if (text.textContent !== stage) fill(text, stage);
    });
    if (advice.status === "succeeded") show(answer(advice));
    else show(h(advice.error ? "p.notice.bad" : "p.quiet", advice.error?.detail ?? "The advice was cancelled."), ask);
    return advice;
  }

  const start = async () => {
    const { status, options } = await watch(await call(route, { method: "POST", query: { wait: 0 }, signal }));
    if (status === "succeeded") announce(`The advice has ${count(options.length, "option")}.`);
    refreshLists();
  };
  const asking = button("", "Ask for advice", () => attempt(asking, outlet, start));
  const ask = h("div.actions", asking);
  const offer = "Finds what to buy or change for a better plan, such as a channel, an antenna or less power.";
  call(route, { query: { limit: 1 }, signal })
    .then(({ items: [latest] }) => (latest ? watch(latest) : show(h("p.quiet", offer), ask)))
    .catch(showFailure);
  return section("Advice", body, outlet);
}

/** The service warns of supposed changes too, for those who do not see the page. */
export const repeatsSupposed = (warning) => warning.startsWith("This plan supposes changes");

/** For the plan of an option, or any later plan of its network. */
export function supposedNotice({ supposed_changes = [] }) {
  return (
    supposed_changes.length > 0 &&
    section(
      "Supposed changes",
      h("p", "This plan shows the network as it would be. It cannot be rolled out until these changes are made."),
      bullets(supposed_changes),
    )
  );
}
