// The channels that one hop could take, best first, each with a button that takes it.

import { button, fill, h, section, shortList } from "../lib/dom.js";
import { count, exact, hopTuning, measure, whole } from "../lib/format.js";
import { attempt, problemNotice } from "../lib/problems.js";
import { go } from "../lib/router.js";
import { isUnmended } from "../model/settings.js";
import { assumedFor } from "./assumptions.js";
import { NEEDS } from "./work.js";

/** Less than this prints as 0.0 dB. */
const LEAST_HARM_DB = 0.05;
const FIRST_SHOWN = 6;

const costDb = ({ degradation_db, harm_db }) => Math.max(degradation_db, harm_db);

function harm({ harm_db, harmed_link, harmed_terminal, harmed_external_station }) {
  const victim = harmed_link ?? harmed_terminal ?? harmed_external_station;
  return harm_db < LEAST_HARM_DB ? "harms no other" : `adds ${measure(harm_db, "dB")} to ${victim}`;
}

function grade(candidate, tolerance_db) {
  return candidate.legal && costDb(candidate) <= tolerance_db && h("span.tag.good", "clear");
}

const effort = ({ needs }) => needs && h(needs === "remote" ? "span.tag" : "span.tag.open", NEEDS[needs].tag);

/** Among the clear channels, and among the other legal ones, those that need the least work go first. */
function easiestFirst({ items, tolerance_db }) {
  const quality = (candidate) => (!candidate.legal ? 2 : costDb(candidate) > tolerance_db ? 1 : 0);
  const labour = ({ needs }) => Object.keys(NEEDS).indexOf(needs ?? "remote");
  return items.toSorted((a, b) => quality(a) - quality(b) || labour(a) - labour(b));
}

function tally({ items, tolerance_db }, isNew) {
  const legal = items.filter((candidate) => candidate.legal);
  if (!legal.length) {
    const cause = "Every channel on offer breaks a rule while the other links stay as they are.";
    const remedy = isNew ? "Try another band, or mend the network first." : "A mend can move its neighbours too.";
    return h(
      "div.notice.bad",
      { role: "alert" },
      h("strong", "No legal channel exists"),
      h("p", cause),
      h("p", remedy),
    );
  }
  const clear = legal.filter((candidate) => costDb(candidate) <= tolerance_db).length;
  const limit = `${exact(tolerance_db)}\u00a0dB`;
  const quality = clear
    ? `${whole(clear)} ${clear === 1 ? "is" : "are"} clear, costing no receiver more than ${limit}.`
    : `None is clear: each costs some receiver more than ${limit}.`;
  const verb = legal.length === 1 ? "is" : "are";
  return h(
    "p",
    { role: "status" },
    `${whole(legal.length)} of ${count(items.length, "option")} ${verb} legal. ${quality}`,
  );
}

function listing(jobs, link, found, isNew) {
  const outlet = h("div");
  const item = (candidate) => {
    const use = ({ currentTarget }) => attempt(currentTarget, outlet, async () => go(await jobs.wish(link, candidate)));
    const name = hopTuning(candidate);
    const inUse = candidate.planned && !isNew;
    return [
      h("div", h("b", name), " ", grade(candidate, found.tolerance_db), " ", !isNew && effort(candidate)),
      inUse
        ? h("span.quiet", candidate.needs ? "planned" : "in use")
        : button(candidate.legal ? "" : ".link", candidate.legal ? "Use" : "Use anyway", use, {
            "aria-description": name,
          }),
      h("small", `Degraded ${measure(candidate.degradation_db, "dB")} · ${harm(candidate)}`),
      candidate.broken_rule && h("small.broken", `Not legal: ${candidate.broken_rule}`),
    ];
  };
  const next = isUnmended(jobs.plan) ? "shows the work" : "mends again around it";
  const key = ({ bandwidth_mhz }) =>
    `From ${link.a} / from ${link.b}, ${measure(bandwidth_mhz, "MHz")} wide. ` +
    `Use marks the channel as wanted, and ${next}. Today’s settings stay as they are.`;
  return [
    tally(found, isNew),
    ...(found.warnings ?? []).map((warning) => h("p.notice", warning)),
    outlet,
    shortList("ol.candidates", easiestFirst(found), item, FIRST_SHOWN),
    found.items.length > 0 && h("small", key(found.items[0])),
    assumedFor(link, found.assumptions),
  ];
}

/** Asks for a link's candidates, and fills in once they are there. `isNew` says that the plan lacks the link. */
export function candidateList(jobs, link, { isNew, signal }) {
  const outlet = h("div.stack", h("p.quiet", { role: "status" }, "Trying every channel…"));
  jobs.candidatesOf(link, { isNew, signal }).then(
    (found) => fill(outlet, listing(jobs, link, found, isNew)),
    (error) => signal.aborted || fill(outlet, problemNotice(error)),
  );
  return section("Channels, best first", outlet);
}

/** For a link of the plan: a button that gives way to its candidates. */
export function otherChannels(jobs, link, signal) {
  const open = () => fill(holder, candidateList(jobs, link, { isNew: false, signal })).focus({ preventScroll: true });
  const holder = h("div", { tabindex: -1 }, h("section", button("", "Find another channel", open)));
  return holder;
}
