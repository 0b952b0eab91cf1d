// Who is degraded, by how much and by whom.

import { h, section, shortList } from "../lib/dom.js";
import { exact, measure } from "../lib/format.js";
import { route } from "../model/network.js";

const FIRST_SHOWN = 5;

export function interfererName({ link, from }) {
  return link === null ? `station ${from}` : `${link} from ${from}`;
}

export function degradedList(workspace, { receivers }, title) {
  const degraded = receivers
    .filter(({ row }) => !row.clear)
    .sort((a, b) => b.row.degradation_db - a.row.degradation_db);
  const item = (receiver) => {
    const { degradation_db, frequency_mhz, worst_interferer } = receiver.row;
    const name = [h("b", receiver.id), " ", route(receiver), receiver.polarization && `, ${receiver.polarization}`];
    const cause = worst_interferer && ` · mostly by ${interfererName(worst_interferer)}`;
    return [
      h("div.who", workspace.jump(receiver, name), h("span", measure(degradation_db, "dB"))),
      h("small", `${exact(frequency_mhz)} MHz`, cause),
    ];
  };
  return degraded.length > 0 && section(title, shortList("ol.ranked", degraded, item, FIRST_SHOWN));
}

/** For the selected receiver. */
export function worstInterferer(workspace, network, receiver) {
  const { worst_interferer: worst, clear } = receiver.row;
  if (!worst || clear) return null;
  const sender = network.worstInterfererOf(receiver).receiver;
  const name = sender ? workspace.jump(sender, `link ${interfererName(worst)}`) : h("b", interfererName(worst));
  return h("p.culprit", "Worst interferer: ", name, `. It alone costs ${measure(worst.degradation_db, "dB")}.`);
}
