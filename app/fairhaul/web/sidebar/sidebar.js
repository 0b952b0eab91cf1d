// The sidebar: where a network comes from, the planner's forms, and the latest plans.

import { call, path } from "../lib/api.js";
import { fill, h, section } from "../lib/dom.js";
import { carrierCount, count, jobName, level, moment, sentenceCase } from "../lib/format.js";
import { go } from "../lib/router.js";
import { networkName } from "../panels/heading.js";
import { planner, showSettings } from "./planner.js";
import { acceptDrops, dropZone } from "./upload.js";

const RECENT_PLANS = 4;

const networks = h("select", { "aria-label": "Example or stored network", required: true });
const recent = h("div");

function networkOptions(examples, stored) {
  const option = (value, label) => h("option", { value }, label);
  const group = (label, options) => options.length > 0 && h("optgroup", { label }, options);
  const describe = ({ name, id, created_at }) => `${name ?? id} (${moment(created_at)})`;
  return [
    option("", "Example or stored…"),
    group(
      "Examples",
      examples.map(({ name, description }) => option(path`/examples/${name}`, description ?? name)),
    ),
    group(
      "Stored",
      stored.map((topology) => option(path`/networks/${topology.id}`, describe(topology))),
    ),
  ];
}

function recentPlan(plan) {
  const outcome = plan.summary ? level(plan.summary) : sentenceCase(plan.status);
  const carriers = carrierCount(plan);
  const settings = `${carriers ? `${count(carriers, "carrier")} · ` : ""}${jobName(plan)}`;
  return h(
    "li",
    h("a", { href: path`#/plans/${plan.id}` }, h("b", networkName(plan)), h("span", outcome), h("small", settings)),
  );
}

/** Reads the lists again. If that fails they stay as they are: the view reports the same failure. */
export async function refreshLists() {
  const requests = [call("examples"), call("topologies"), call("plans", { query: { limit: RECENT_PLANS } })];
  const lists = await Promise.all(requests).catch(() => null);
  if (!lists) return;
  const [examples, stored, plans] = lists.map(({ items }) => items);
  const chosen = networks.value;
  fill(networks, networkOptions(examples, stored)).value = chosen;
  fill(recent, plans.length > 0 && section("Latest plans", h("ul.recent", plans.map(recentPlan))));
}

function networkForm() {
  const onsubmit = (event) => {
    event.preventDefault();
    go(networks.value);
  };
  fill(networks, networkOptions([], []));
  return h("form.inline", { onsubmit }, networks, h("button", "Open"));
}

function otherSources() {
  return [h("a", { href: "#/managers" }, "Managers and rollouts"), h("a", { href: "#/antennas" }, "Antenna patterns")];
}

export function mountSidebar() {
  const sidebar = document.getElementById("sidebar");
  const toggle = document.getElementById("toggle-settings");
  toggle.addEventListener("click", () => {
    // On a phone the settings lie under the results, and are never hidden.
    if (sidebar.offsetTop > document.getElementById("view").offsetTop) return sidebar.scrollIntoView();
    toggle.ariaExpanded = `${!document.body.classList.toggle("no-settings")}`;
  });
  showSettings();
  fill(
    sidebar,
    section("Network", networkForm(), dropZone("", "Drop a file, or ", h("u", "choose one")), otherSources()),
    planner,
    recent,
  );
  acceptDrops();
  refreshLists();
}
