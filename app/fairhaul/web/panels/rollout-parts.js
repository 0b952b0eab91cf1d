// What the views of a rollout are made of: its state in words, its steps, and what stands in its way.

import { h, section, shortList, table } from "../lib/dom.js";
import { NONE, count, exact, measure } from "../lib/format.js";

const OUTCOMES = {
  queued: ["Waiting", "open"],
  running: ["Running", "open"],
  succeeded: ["Rolled out", "good", "The rollout has made all its retunes, and read them back. It set no power."],
  rolled_back: ["Rolled back", "open", "The network is as it was before."],
  halted: ["Halted", "bad", "The network is part-way. Resume the rollout, or roll it back."],
  failed: ["Refused", "bad", "Nothing was sent."],
};
const DRY_OUTCOMES = {
  succeeded: ["Would be accepted", "good", "Nothing was sent. The radios are as the plan assumed."],
  failed: ["Would be refused", "bad", "Nothing was sent."],
};
/** These have a list of their own. */
const LISTED_CAUSES = {
  manual_changes: "The plan needs manual changes, which must be accepted",
  outages: "Some steps may take down a working link, which must be accepted",
  live_mismatch: "Some radios stand in the way",
};
const STEPS = {
  pending: ["Not sent", "plain"],
  retuning: ["Retuning", "open"],
  done: ["Done", "good"],
  rolled_back: ["Put back", "open"],
  stranded: ["Stranded", "bad"],
};

const outcomeOf = ({ dry_run, status }) => (dry_run && DRY_OUTCOMES[status]) || OUTCOMES[status];
const tag = ([word, kind]) => h(`span.tag.${kind}`, word);

export const rolloutTag = (rollout) => tag(outcomeOf(rollout));

export function noManager(noun) {
  return h(
    "p.notice",
    h("span", `No ${noun} is set up. An administrator adds one in `, h("code", "FAIRHAUL_MANAGERS"), "."),
  );
}

/** How an ended rollout has left the network, and why. */
export function endingNotice(rollout) {
  const [word, kind, meaning] = outcomeOf(rollout);
  const { error, outcome, write_back } = rollout;
  const cause = LISTED_CAUSES[error?.code] ?? error?.detail;
  const unread = outcome?.radios.filter((radio) => !radio.confirmed).length;
  const written =
    write_back && `${count(write_back.updated_interfaces, "interface")} written to ${write_back.manager}.`;
  return h(
    kind === "bad" ? "div.notice.bad" : "div.notice",
    { role: "status" },
    h("strong", word),
    h("p", meaning),
    cause && h("p", `${cause.charAt(0).toUpperCase()}${cause.slice(1)}.`),
    outcome?.broken_links.length > 0 &&
      h("p", h("b", `Down, since its ends disagree: ${outcome.broken_links.join(", ")}`)),
    unread > 0 && h("p", `${count(unread, "radio")} could not be read at the end.`),
    written && h("p", written, write_back.detail && h("b", ` The rest failed: ${write_back.detail}`)),
  );
}

export function textList(title, texts) {
  return (
    texts.length > 0 &&
    section(
      title,
      shortList("ul.warnings", texts, (text) => text),
    )
  );
}

function channel({ tx_mhz, rx_mhz, bandwidth_mhz }) {
  const both = [tx_mhz, rx_mhz].map((mhz) => (mhz === null ? NONE : exact(mhz))).join(" / ");
  return [both, bandwidth_mhz && h("small", ` width ${exact(bandwidth_mhz)}`)];
}

const receiverName = ({ link, terminal }) => link ?? terminal;

function scoreOf({ worst_receiver: worst, takes_down }) {
  if (!worst) return NONE;
  return [
    h("div", `${measure(worst.degradation_db, "dB")} lost`, h("small", ` ${receiverName(worst)} at ${worst.site}`)),
    takes_down.length > 0 && h("b.outage", `Takes down ${takes_down.map(receiverName).join(", ")}`),
  ];
}

export function stepTable(steps) {
  const each = (step, cell) => step.radios.map((radio) => h("div", cell(radio)));
  const row = (step, index) => [
    index + 1,
    h("b", step.link),
    each(step, (radio) => [radio.device, h("small", ` ${radio.interface}, ${radio.end} end`)]),
    each(step, (radio) => channel(radio.before)),
    each(step, (radio) => channel(radio.after)),
    scoreOf(step),
    [tag(STEPS[step.status]), step.detail && h("small.reason", step.detail)],
  ];
  const headings = [
    ["Step", "number"],
    "Link",
    "Radios",
    ["Tx / rx before, MHz", "number"],
    ["Tx / rx after, MHz", "number"],
    "Worst receiver after it",
    "State",
  ];
  return section(count(steps.length, "retune"), steps.length > 0 && table("Steps", headings, steps.map(row)));
}
