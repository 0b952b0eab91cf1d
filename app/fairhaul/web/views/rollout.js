// Sending a plan to the radios: first a dry run, then the rollout, which is followed step by step.

import { call, follow, isFinal, path } from "../lib/api.js";
import { announce, button, field, fill, h, section, select } from "../lib/dom.js";
import { count, moment } from "../lib/format.js";
import { attempt } from "../lib/problems.js";
import { go, refresh } from "../lib/router.js";
import { heading, networkName, planSubtitle } from "../panels/heading.js";
import { warnings } from "../panels/overview.js";
import { endingNotice, noManager, stepTable, textList } from "../panels/rollout-parts.js";
import { NO_POWER_SENT } from "../panels/work.js";
import { closeSource } from "../sidebar/planner.js";

const AT_ONCE = { method: "POST", query: { wait: 0 } };
const NO_SETTINGS = "Open the plan to change its settings.";
const ACCEPTABLE = ["manual_changes", "outages"];
const ON_FAILURE = [
  ["roll_back", "Put every hop back"],
  ["halt", "Halt, and keep the finished hops"],
];

const namesOf = (managers, wanted) => managers.filter(({ kind }) => kind === wanted).map(({ name }) => [name, name]);

/** A form that starts a rollout and opens it. `order()` gives the request, or nothing if the user thinks again. */
function startForm(label, fields, order) {
  const [submit, outlet] = [h("button.primary", label), h("div")];
  const onsubmit = (event) => {
    event.preventDefault();
    attempt(submit, outlet, async () => {
      const json = order();
      if (json) go(path`/rollouts/${(await call("rollouts", { ...AT_ONCE, json })).id}`);
    });
  };
  return h("form.short", { onsubmit }, fields, h("div.actions", submit), outlet);
}

export async function dryRunView({ ids, signal, show }) {
  closeSource(NO_SETTINGS);
  const [plan, managers] = await Promise.all([call(path`plans/${ids[0]}`, { signal }), call("managers", { signal })]);
  const controller = select(namesOf(managers.items, "restconf"));
  const order = () => ({ plan_id: plan.id, manager: controller.value, dry_run: true });
  const title = `Roll out ${networkName(plan)}`;
  const back = h("a.button", { href: path`#/plans/${plan.id}` }, "Back to the plan");
  const lead = h("p", "A dry run reads every radio and lists each retune. It sends nothing. You then decide.");
  const powers = plan.work.some(({ kinds }) => kinds.includes("power")) && h("p.notice", NO_POWER_SENT);
  const form = controller.length
    ? startForm("Dry run", field("Controller", controller), order)
    : noManager("controller");
  show(
    title,
    h(
      "div.document",
      heading({ title, subtitle: planSubtitle(plan), actions: back }),
      h("section", lead, powers, form),
    ),
  );
}

/** Under a dry run that only manual changes or outages stand against. */
function realRunForm({ plan_id, manager, steps, manual_changes }, managers) {
  const onFailure = select(ON_FAILURE);
  const inventory = select([["", "Nowhere"], ...namesOf(managers, "netbox")]);
  const accept = h("input", { type: "checkbox", required: true });
  const acceptOutages = h("input", { type: "checkbox", required: true });
  const mayTakeDown = steps.some((step) => !step.worst_receiver || step.takes_down.length > 0);
  const fields = [
    field("If a hop fails", onFailure),
    inventory.length > 1 && field("Write the result to", inventory),
    manual_changes.length > 0 && h("label.check", accept, "I have read the manual changes, and accept them"),
    mayTakeDown && h("label.check", acceptOutages, "I have read the warnings, and accept that links may go down"),
  ];
  const question = `Retune ${count(steps.length, "hop")} through ${manager}? Each carries no traffic while it is retuned.`;
  const order = () =>
    confirm(question) && {
      plan_id,
      manager,
      on_failure: onFailure.value,
      accept_manual_changes: accept.checked,
      accept_outages: acceptOutages.checked,
      write_back: inventory.value || undefined,
    };
  return section("Send it to the radios", startForm("Roll out", fields, order));
}

function progressOf({ status, steps, history, error, dry_run }) {
  const asked = history.at(-1).action;
  const done = steps.filter((step) => step.status === "done").length;
  const inHand = steps.find((step) => step.status === "retuning");
  if (status === "queued") return { text: "Waiting to start." };
  if (dry_run || !steps.length) return { text: "Reading the radios, and scoring each step." };
  const isUndoing = asked === "roll_back" || (error && steps.some((step) => step.status === "rolled_back"));
  const words = [
    `${done} of ${count(steps.length, "hop")} on the plan.`,
    inHand && `${isUndoing ? "Putting back" : "Retuning"} ${inHand.link}.`,
    asked === "cancel" && "The rollout halts once this hop is whole.",
  ];
  return { text: words.filter(Boolean).join(" "), fraction: done / steps.length };
}

/** The buttons are made once, so that they keep the focus while the rollout moves. Returns how to fit them to a state. */
function controls(route, actions, outlet) {
  const control = (label, deed, question) => {
    const ask = async () => {
      if (question && !confirm(question)) return;
      await call(`${route}/${deed}`, AT_ONCE);
      if (deed !== "cancel") refresh();
    };
    return button("", label, ({ currentTarget }) => attempt(currentTarget, outlet, ask));
  };
  const halt = control("Halt", "cancel");
  const resume = control("Resume", "resume", "Go on retuning the radios?");
  const undo = control("Roll back", "roll-back", "Put every retuned hop back on its old channel?");
  const [plan, score] = [h("a.button", "The plan"), h("a.button", "Score of the result")];
  fill(actions, halt, resume, undo, score, plan);
  return (rollout) => {
    const { dry_run, status, outcome, plan_id } = rollout;
    halt.hidden = dry_run || isFinal(rollout);
    resume.hidden = status !== "halted";
    undo.hidden = dry_run || !["halted", "succeeded"].includes(status);
    score.hidden = !outcome?.score_plan_id;
    score.href = path`#/plans/${outcome?.score_plan_id}`;
    plan.href = path`#/plans/${plan_id}`;
  };
}

function details(rollout) {
  return [
    textList(
      "Radios in the way",
      rollout.mismatches.map(({ detail }) => detail),
    ),
    textList("Manual changes", rollout.manual_changes),
    warnings(rollout.warnings),
    (isFinal(rollout) || rollout.steps.length > 0) && stepTable(rollout.steps),
    textList("Not written back", rollout.write_back?.skipped ?? []),
  ];
}

export async function rolloutView({ ids, signal, show }) {
  closeSource(NO_SETTINGS);
  const route = path`rollouts/${ids[0]}`;
  const [first, managers] = await Promise.all([call(route, { signal }), call("managers", { signal })]);
  const [actions, outlet, outageNote, body] = [h("div.actions"), h("div"), h("div"), h("div.stack")];
  const [bar, text] = [h("progress", { "aria-label": "Progress" }), h("p", { role: "status" })];
  const [state, fitControls] = [h("div", bar, text, outageNote), controls(route, actions, outlet)];
  let drawn = null;

  function draw(rollout, outage) {
    fill(outageNote, outage && h("p.notice", `${outage.message} The page keeps trying.`));
    if (drawn === JSON.stringify(rollout)) return;
    drawn = JSON.stringify(rollout);
    const progress = progressOf(rollout);
    text.textContent = progress.text;
    if (progress.fraction !== undefined) bar.value = progress.fraction;
    fitControls(rollout);
    fill(body, details(rollout));
  }

  const title = `${first.dry_run ? "Dry run" : "Rollout"} through ${first.manager}`;
  const subtitle = [moment(first.created_at), first.started_by && `by ${first.started_by}`];
  draw(first);
  show(title, h("div.document.rollout", heading({ title, subtitle, actions }, outlet, state), body));

  const ended = await follow(route, signal, draw);
  draw(ended);
  fill(state, endingNotice(ended));
  announce(state.querySelector("strong").textContent);
  const canGoOn = ended.dry_run && ended.steps.length > 0 && (!ended.error || ACCEPTABLE.includes(ended.error.code));
  if (canGoOn) body.append(realRunForm(ended, managers.items));
}
