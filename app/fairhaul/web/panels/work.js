// The work that a plan orders, by what it needs, and the wishes behind some of it.

import { button, h, section, shortList } from "../lib/dom.js";
import { count, exact, fixed, hopTuning, measure, whole } from "../lib/format.js";
import { attempt } from "../lib/problems.js";
import { go } from "../lib/router.js";

const FIRST_SHOWN = 5;
const DBM_OVER_DBW = 30;
export const NO_POWER_SENT = "A rollout sends channels only: set the powers yourself, from the work order.";
export const NEEDS = {
  remote: { title: "Remote work", tag: "remote", meaning: "From the operations centre." },
  visit: { title: "Site visits", tag: "visit", meaning: "Each needs a crew at both ends." },
  purchase: { title: "Purchases", tag: "other radios", meaning: "Each needs other radios or diplexers." },
};
/** The other kinds show in an item's frequencies and powers. */
const KINDS = {
  polarization: "Turn both feeds",
  sides: "High and low change ends",
  out_of_range: "Outside the diplexer’s range",
  spacing: "Another duplex spacing",
  band: "Another band",
  second_polarization: "A second polarisation",
  new_link: "Not on the air yet",
};

/** Plans of release 1.1 list only their retunes, and those of 1.0 nothing. */
export const changesOf = ({ work = [], retunes = [] }) => (work.length ? work : retunes);

export const changedPart = (network, changes = changesOf(network.plan)) =>
  network.part({
    links: changes.flatMap(({ link }) => link ?? []),
    terminals: changes.flatMap(({ terminal }) => terminal ?? []),
  });

const move = (from, to) => h("small.move", from && h("span", from), " ", h("b", `→ ${to}`));

function channelMove({ before, after }) {
  const width = (setting) =>
    before?.bandwidth_mhz === after.bandwidth_mhz ? "" : `, ${exact(setting.bandwidth_mhz)} wide`;
  const [from, to] = [before, after].map((setting) => setting && hopTuning(setting) + width(setting));
  return from !== to && move(from, to);
}

function powerMoves(item) {
  const atEnd = (end) => {
    const [from, to] = [item.before, item.after].map((side) => exact(side[`${end}_tx_power_dbw`] + DBM_OVER_DBW));
    return from !== to && move(`Power at ${item[end]}: ${from}`, `${to}\u00a0dBm`);
  };
  return item.kinds?.includes("power") && ["a", "b"].map(atEnd);
}

function workItem(workspace, network, item) {
  const { link, terminal, a, b, before, after, kinds = [] } = item;
  const name = [h("b", link ?? terminal), " ", a ? `${a} – ${b}` : b];
  const earlier = typeof before?.degradation_db === "number" && `${fixed(before.degradation_db)} → `;
  const hint = { title: "Degradation of its worst receiver" };
  const figure = h("span", hint, earlier, measure(after.degradation_db, "dB"));
  const notes = [item.wanted && "Wanted", ...kinds.map((kind) => KINDS[kind]), item.needs_licence && "Licence change"];
  return [
    h("div.who", workspace.jump(network.worstOf(item), name), figure),
    channelMove(item),
    powerMoves(item),
    h("small", notes.filter(Boolean).join(" · ")),
  ];
}

function workList(workspace, network, title, items, notes) {
  const part = changedPart(network, items);
  const alone = button(".spot", "Show them alone on the map", () => workspace.spotlight(part, alone));
  const list = shortList("ol.ranked", items, (item) => workItem(workspace, network, item), FIRST_SHOWN);
  return section(title, h("small", notes.filter(Boolean).join(" ")), list, h("div.actions", alone));
}

export function workLists(workspace, network) {
  const { work = [], retunes = [], summary } = network.plan;
  if (!work.length)
    return retunes.length > 0 && workList(workspace, network, count(summary.retunes, "retune"), retunes, []);
  return Object.entries(NEEDS).map(([needs, { title, meaning }]) => {
    const items = work.filter((item) => item.needs === needs);
    const licences = items.filter((item) => item.needs_licence).length;
    const notes = [
      meaning,
      licences ? `${count(licences, "licence")} must change.` : "No licence changes.",
      items.some(({ kinds }) => kinds.includes("power")) && NO_POWER_SENT,
    ];
    return items.length > 0 && workList(workspace, network, `${title}: ${whole(items.length)}`, items, notes);
  });
}

/** The links that have a `wanted`, each with a button that takes it back. */
export function wishList({ topology }, jobs) {
  const [links, outlet] = [[...topology.links, ...jobs.waiting.links].filter(({ wanted }) => wanted), h("div")];
  const item = (link) => {
    const takeBack = ({ currentTarget }) => attempt(currentTarget, outlet, async () => go(await jobs.takeBack(link)));
    const { a_to_b_mhz, b_to_a_mhz, bandwidth_mhz, polarization } = link.wanted;
    const words = [
      a_to_b_mhz || b_to_a_mhz ? hopTuning(link.wanted) : polarization,
      bandwidth_mhz && `${exact(bandwidth_mhz)} wide`,
    ];
    return [
      h("div.who", h("b", link.id), button(".link", "Take back", takeBack, { "aria-description": link.id })),
      h("small", words.filter(Boolean).join(", ")),
    ];
  };
  const meaning = h("small", "Every mend orders this work, beyond its limits. An audit leaves it out.");
  return links.length > 0 && section("Wanted", meaning, shortList("ol.ranked", links, item, FIRST_SHOWN), outlet);
}
