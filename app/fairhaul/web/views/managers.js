// The network managers: pull a network from one, and see the latest rollouts.

import { call, path } from "../lib/api.js";
import { announce, button, field, fill, h, section, select, table } from "../lib/dom.js";
import { NONE, moment } from "../lib/format.js";
import { attempt } from "../lib/problems.js";
import { heading } from "../panels/heading.js";
import { warnings } from "../panels/overview.js";
import { noManager, rolloutTag } from "../panels/rollout-parts.js";
import { numberInput } from "../sidebar/carrier-fields.js";
import { closeSource } from "../sidebar/planner.js";
import { refreshLists } from "../sidebar/sidebar.js";
import { networkSize } from "./network.js";

const KINDS = { restconf: "controller", netbox: "NetBox" };

/** Fields for the sites whose position the manager lacks. A row without a site is not sent. */
function positionFields() {
  const [list, rows] = [h("div"), []];
  function add() {
    const row = [h("input"), numberInput(null, { min: -90, max: 90 }), numberInput(null, { min: -180, max: 180 })];
    const [site, lat, lon] = row;
    site.addEventListener("input", () => (lat.required = lon.required = site.value !== ""));
    rows.push(row);
    list.append(h("div.inline", field("Site", site), field("Latitude", lat), field("Longitude", lon)));
    site.focus();
  }
  const entry = ([site, lat, lon]) => [site.value, { lat: lat.valueAsNumber, lon: lon.valueAsNumber }];
  return {
    elements: [list, h("div", button(".link", "Give a site’s position", add))],
    read: () => Object.fromEntries(rows.filter(([site]) => site.value).map(entry)),
  };
}

function pulled(topology) {
  const size = networkSize(topology).filter(Boolean).join(", ");
  const stored = `${topology.name} is stored as revision ${topology.revision}: ${size}.`;
  announce(stored);
  const open = h("a.button", { href: path`#/networks/${topology.id}` }, "Open this network");
  return [h("div.notice", h("strong", stored), open), warnings(topology.warnings)];
}

function pullForm(managers, topologies, signal) {
  const manager = select(managers.map(({ name, kind }) => [name, `${name} (${KINDS[kind]})`]));
  const choice = ({ id, name, created_at }) => [id, `${name ?? id} (${moment(created_at)})`];
  const target = select([["", "A new network"], ...topologies.map(choice)]);
  const [positions, submit, outlet] = [positionFields(), h("button.primary", "Pull"), h("div.stack")];
  const onsubmit = (event) => {
    event.preventDefault();
    attempt(submit, outlet, async () => {
      const json = { topology_id: target.value || undefined, coordinates: positions.read() };
      const topology = await call(path`managers/${manager.value}/pull`, { method: "POST", json, signal });
      if (!target.value) target.append(h("option", { value: topology.id }, choice(topology)[1]));
      target.value = topology.id;
      fill(outlet, pulled(topology));
      refreshLists();
    });
  };
  return h(
    "form.short",
    { onsubmit },
    field("Manager", manager),
    field("Into", target, "A stored network gets a new revision, which keeps what you have added to it."),
    positions.elements,
    h("div.actions", submit),
    outlet,
  );
}

function rolloutList(rollouts) {
  const row = (rollout) => [
    h("a", { href: path`#/rollouts/${rollout.id}` }, h("b", rollout.dry_run ? "Dry run" : "Rollout")),
    moment(rollout.created_at),
    rollout.manager,
    rollout.started_by ?? NONE,
    rolloutTag(rollout),
  ];
  return section(
    "Latest rollouts",
    rollouts.length
      ? table("Rollouts", ["Kind", "Started", "Controller", "By", "Outcome"], rollouts.map(row))
      : h("p.quiet", "None yet. Open a plan, and press Roll out."),
  );
}

export async function managersView({ signal, show }) {
  closeSource("Pull a network, and open it.");
  const lists = await Promise.all(["managers", "topologies", "rollouts"].map((route) => call(route, { signal })));
  const [managers, topologies, rollouts] = lists.map(({ items }) => items);
  const title = "Managers and rollouts";
  const pull = section(
    "Pull a network",
    managers.length ? pullForm(managers, topologies, signal) : noManager("manager"),
  );
  show(title, h("div.document", heading({ title }), pull, rolloutList(rollouts)));
}
