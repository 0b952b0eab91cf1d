// The forms that start a plan or a study for the open network.
//
// A source is what is open: `{name, parameters, request}`. `request()` resolves to the members of a plan request
// that say which network is meant. A plan's view adds `planned`, its `pins`, the `baseId` to replan from, and
// `keepsToday` if the network is on the air, so that a pin must not make the plan pass for today.

import { Problem, call, path } from "../lib/api.js";
import { field, fill, h, section } from "../lib/dom.js";
import { ALGORITHMS } from "../lib/format.js";
import { attempt } from "../lib/problems.js";
import { go } from "../lib/router.js";
import { submit as submitPlan } from "../model/live.js";
import { parameterFields } from "./parameter-fields.js";

const PLAN_FORM = "plan-form";

export const planner = h("div", section("Plan", h("p.quiet", "Open a network first.")));

/** A button anywhere on the page that plans with the settings in the sidebar. */
export const planButton = (label) => h("button.primary", { form: PLAN_FORM }, label);

/** Like `planButton`, whatever profile the sidebar was left on. */
export const mendButton = () =>
  h("button.primary", { form: PLAN_FORM, onclick: () => open.fields.chooseMend() }, "Mend this network");

export function showSettings() {
  document.body.classList.remove("no-settings");
  document.getElementById("toggle-settings").ariaExpanded = "true";
}

/** "3-6, 8" is 3, 4, 5, 6 and 8. */
function parseCounts(text) {
  const ranges = [...text.matchAll(/(\d+)(?:\s*[-–]\s*(\d+))?/g)].map(([, first, last = first]) =>
    [+first, +last].sort((a, b) => a - b),
  );
  return [
    ...new Set(ranges.flatMap(([low, high]) => Array.from({ length: high - low + 1 }, (_, index) => low + index))),
  ];
}

function form(attributes, label, contents, action) {
  const [submit, outlet] = [h(attributes.id ? "button.primary.wide" : "button.wide", label), h("div")];
  const onsubmit = async (event) => {
    event.preventDefault();
    await attempt(submit, outlet, action);
    if (outlet.hasChildNodes()) showSettings();
  };
  const element = h("form", { onsubmit, ...attributes }, contents, submit, outlet);
  // The browser can only point at a wrong value that is in sight.
  const reveal = ({ target }) => {
    showSettings();
    target.closest("details")?.setAttribute("open", "");
  };
  element.addEventListener("invalid", reveal, { capture: true });
  return element;
}

function planForm(source, fields) {
  const keep = h("input", { type: "checkbox", checked: Boolean(source.baseId && !source.pins) });
  const startFromPlan = () => {
    keep.checked = true;
    fields.preferFewRetunes();
  };
  keep.addEventListener("change", () => keep.checked && startFromPlan());
  source.pins?.addEventListener("change", source.keepsToday ? fields.preferFewRetunes : startFromPlan);
  const start = async () => {
    const request = {
      ...(await source.request()),
      parameters: fields.read(),
      base_plan_id: keep.checked ? source.baseId : undefined,
    };
    go(await submitPlan(request));
  };
  const fromWords = source.keepsToday
    ? "Take this plan as done"
    : `Start from ${source.pins ? "this" : "the earlier"} plan`;
  const fromPlan = source.baseId && h("label.check", keep, fromWords);
  const label = h("span");
  const name = () => fill(label, fields.isMend() ? "Mend" : "Plan", source.planned && " again");
  return form({ id: PLAN_FORM, onchange: name }, name(), [fields.element, fromPlan], start);
}

function studyForm(fields, network) {
  const list = {
    pattern: String.raw`\s*\d{1,3}(\s*[\-–,]\s*\d{1,3}|\s+\d{1,3})*\s*`,
    title: "Counts and ranges, such as 3-6, 8",
  };
  const counts = h("input", { value: "3-8", required: true, ...list });
  const boxes = ["fair", "paper", "sum_rate"].map((value) =>
    h("input", { type: "checkbox", value, checked: value === "fair" }),
  );
  const start = async () => {
    if (!document.getElementById(PLAN_FORM).reportValidity()) return;
    const parameters = { ...fields.read(), algorithm: undefined, target: undefined };
    if (!parameters.carriers)
      throw new Problem(422, { detail: "A study varies the number of carriers, so choose a raster under Channels." });
    const algorithms = boxes.filter((box) => box.checked).map((box) => box.value);
    parameters.fewest_retunes &&= algorithms.every((algorithm) => algorithm === "fair");
    const request = { ...(await network()), parameters, carrier_counts: parseCounts(counts.value), algorithms };
    const study = await call("studies", { method: "POST", query: { wait: 0 }, json: request });
    go(path`/studies/${study.id}`);
  };
  const choices = h(
    "fieldset",
    h("legend", "Algorithms"),
    boxes.map((box) => h("label.check", box, ALGORITHMS[box.value])),
  );
  return form({}, "Run the study", [field("Carrier counts", counts), choices], start);
}

let open = {};

function replace(...contents) {
  if (planner.contains(document.activeElement)) document.getElementById("view").focus({ preventScroll: true });
  fill(planner, contents);
}

/** Makes `source` the open network. The fields keep what was typed if it has the same `identity` as the last. */
export function openSource(source) {
  const same = source.identity && source.identity === open.identity;
  const fields = same ? open.fields : parameterFields(source.parameters ?? {});
  open = { identity: source.identity, fields };
  replace(
    section("Plan", h("p.subject", source.name), planForm(source, fields)),
    h(
      "details.section",
      h("summary", h("h2", "Study")),
      h("p.quiet", "The same network over several carrier counts."),
      studyForm(fields, source.request),
    ),
  );
}

export const setCarrierCount = (size) => open.fields.setCount(size);

/** Takes the forms away, so that they cannot plan another network than the one in sight. */
export function closeSource(reason) {
  replace(section("Plan", h("p.quiet", reason)));
}
