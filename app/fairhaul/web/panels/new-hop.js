// Finds a channel for a hop that is not on the air: one between two sites that the user picks, or one that waits.

import { button, field, fill, h, section, select, shortList } from "../lib/dom.js";
import { count, distance, exact } from "../lib/format.js";
import { groundDistanceM } from "../map/mercator.js";
import { bandLabel, catalogue, inOrder } from "../model/catalogue.js";
import { bandOfLink } from "../model/topology.js";
import { numberInput, numberOf } from "../sidebar/carrier-fields.js";
import { candidateList } from "./candidates.js";

const LONGEST_NAME = 200;
const PROMPTS = ["Click the first site of the new hop", "Click the second site"];

function freeName(taken) {
  let number = 1;
  while (taken.has(`New ${number}`)) number++;
  return `New ${number}`;
}

/** The band that most hops at these sites use, or else most hops of the network. */
function likelyBand({ links }, sites) {
  const near = links.filter(({ to }) => sites.includes(to));
  const groups = Map.groupBy(near.length ? near : links, ({ band }) => band);
  return [...groups].sort(([, a], [, b]) => b.length - a.length)[0][0];
}

/** The heights of the antennas that stand at a site, the site's own first and then the commonest. */
function heightsAt(site, links) {
  const stated = links.flatMap((link) => ["a", "b"].map((end) => link[end] === site.id && link[`${end}_height_m`]));
  const commonest = [...Map.groupBy(stated, (height_m) => height_m)].sort(([, a], [, b]) => b.length - a.length);
  return [...new Set([site.antenna_height_m, ...commonest.map(([height_m]) => height_m)])].filter(Number.isFinite);
}

/** Asks for the antenna's height at one end. `offer(site)` suggests that site's, until the user types one. */
function heightField(end, label, network, waiting) {
  const [stated, list] = [waiting?.[`${end}_height_m`], h("datalist", { id: `heights-${end}` })];
  const placeholder = `${exact(network.plan.parameters.radio.antenna_height_m)}, assumed`;
  let typed = Number.isFinite(stated);
  const input = numberInput(stated, { min: 0, placeholder, list: list.id, oninput: () => (typed = true) });
  function offer(site) {
    const heights_m = site ? heightsAt(site, network.topology.links) : [];
    fill(
      list,
      heights_m.map((value) => h("option", { value })),
    );
    if (!typed) input.value = heights_m[0] ?? "";
  }
  return { element: [field(label, input), list], offer, read: () => numberOf(input) };
}

function hopFields(network, jobs, waiting) {
  const [{ sites }, links] = [network.topology, [...network.topology.links, ...jobs.waiting.links]];
  const taken = new Set(links.map(({ id }) => id).filter((id) => id !== waiting?.id));
  const text = (value, attributes) =>
    h("input", { value, required: true, autocomplete: "off", readonly: Boolean(waiting), ...attributes });
  const ends = [waiting?.a, waiting?.b].map((site) => text(site, { list: "site-names", placeholder: "click or type" }));
  const heights = [
    heightField("a", "First height, m", network, waiting),
    heightField("b", "Second height, m", network, waiting),
  ];
  const name = text(waiting?.id ?? freeName(taken), { maxlength: LONGEST_NAME });
  const stated = waiting && bandOfLink(waiting);
  const bands = stated ? [stated] : inOrder(network.links.map(({ band }) => band));
  const band = select(bands.map((each) => [each.name, bandLabel(each.name)]));
  const others = catalogue.bands.filter((each) => !stated && each.presets.length && !bands.includes(each));
  const option = (each) => h("option", { value: each.name }, bandLabel(each.name));
  if (others.length) band.append(h("optgroup", { label: "Not in use yet" }, others.map(option)));
  const places = () => ends.map(({ value }) => network.places.get(value)).map((at) => (at?.external ? undefined : at));

  function check() {
    const [a, b] = places();
    heights[0].offer(a);
    heights[1].offer(b);
    ends[0].setCustomValidity(a ? "" : "The network has no site of this name.");
    ends[1].setCustomValidity(
      !b ? "The network has no site of this name." : a === b ? "Choose two different sites." : "",
    );
    name.setCustomValidity(taken.has(name.value.trim()) ? "Another link has this name." : "");
  }
  const link = () => ({
    ...(waiting ?? { id: name.value.trim(), a: ends[0].value, b: ends[1].value }),
    a_height_m: heights[0].read(),
    b_height_m: heights[1].read(),
    ...(!waiting?.carriers && { band: band.value }),
  });
  const options = sites.map(({ id }) => h("option", { value: id }));
  const element = h(
    "div.grid",
    field("First site", ends[0]),
    field("Second site", ends[1]),
    heights.map((height) => height.element),
    field("Name", name),
    !waiting?.carriers && field("Band", band),
    h("datalist", { id: "site-names" }, options),
  );
  return { element, ends, band, places, check, link, settled: bands.length === 1 || Boolean(waiting?.carriers) };
}

function hopTask(workspace, network, jobs, waiting, left) {
  const fields = hopFields(network, jobs, waiting);
  const [results, length, find] = [h("div"), h("span.quiet"), h("button.primary", "Find channels")];
  let asking = new AbortController();
  let bandChosen = false;

  /** Any change makes the listed channels those of another hop. */
  function changed() {
    asking.abort();
    fill(results);
    fields.check();
    const [a, b] = fields.places();
    const complete = Boolean(a && b && a !== b);
    if (!bandChosen && !fields.settled) fields.band.value = likelyBand(network, [a, b]).name;
    fill(length, complete && `${distance(groundDistanceM(a, b))} long`);
    workspace.map.highlight({ draft: [a, b].filter(Boolean) });
    workspace.map.askForSite(waiting ? null : { prompt: complete ? null : PROMPTS[a ? 1 : 0], pick });
    return complete;
  }
  function proceed() {
    if (fields.settled) form.requestSubmit();
    (fields.settled ? find : fields.band).focus();
  }
  function pick(site) {
    const [a, b] = fields.places();
    if (a && !b && site !== a) fields.ends[1].value = site.id;
    else [fields.ends[0].value, fields.ends[1].value] = [site.id, ""];
    if (changed()) proceed();
  }
  const oninput = ({ target }) => {
    bandChosen ||= target === fields.band;
    changed();
  };
  const onsubmit = (event) => {
    event.preventDefault();
    asking.abort();
    asking = new AbortController();
    workspace.map.reveal(fields.places());
    const signal = AbortSignal.any([left, asking.signal]);
    fill(results, candidateList(jobs, fields.link(), { isNew: true, signal }));
  };
  const form = h("form", { onsubmit, oninput }, fields.element, h("div.actions", find, length));
  const start = () => {
    if (!changed()) return fields.ends[0].focus({ preventScroll: true });
    workspace.map.reveal(fields.places());
    proceed();
  };
  return { content: [h("section", form), results], start };
}

function begin(workspace, network, jobs, waiting) {
  const title = waiting ? "A channel for a hop" : "Add a hop";
  workspace.begin(title, (left) => hopTask(workspace, network, jobs, waiting, left));
}

export const addHopButton = (workspace, network, jobs) =>
  button("", "Add a hop", () => begin(workspace(), network, jobs));

/** Says what the plan leaves out because it has no frequency, and offers each such hop a channel. */
export function waitingHops(workspace, network, jobs, wholeRoute) {
  const { links, terminals } = jobs.waiting;
  if (!links.length && !terminals.length) return null;
  const sizes = [links.length && count(links.length, "hop"), terminals.length && count(terminals.length, "terminal")];
  const choose = (link) => button(".link", link.id, () => begin(workspace, network, jobs, link));
  const offer = links.length ? " Click a hop to choose its channel, or " : " You can ";
  return section(
    "No frequency yet",
    h(
      "p",
      `These figures and the exports leave out ${sizes.filter(Boolean).join(" and ")}.${offer}`,
      h("a", { href: wholeRoute }, "plan the whole network"),
      ".",
    ),
    shortList("ul.chips", links, choose),
  );
}
