// Tells what the user set from what a profile supplied.
//
// A plan echoes every parameter. Sent back as they are, they would all count as the user's and overrule the profile.

import { catalogue } from "./catalogue.js";

const isSection = (value) => value?.constructor === Object;
const same = (a, b) => JSON.stringify(a ?? null) === JSON.stringify(b ?? null);

/** Whether a profile is one for a network that is on the air. */
export const isLive = (profile) => profile === "live" || profile === "mend";

function differences(given, usual) {
  const entries = Object.entries(given).flatMap(([name, value]) => {
    if (!isSection(value) || !isSection(usual[name])) return same(value, usual[name]) ? [] : [[name, value]];
    const inner = differences(value, usual[name]);
    return Object.keys(inner).length ? [[name, inner]] : [];
  });
  return Object.fromEntries(entries);
}

/** The parameters that differ from their profile's own. Carriers stay whole, since a part of them means others. */
export function ownParameters({ carriers, channels, ...given }) {
  const usual = catalogue.profiles[given.profile ?? "paper"];
  const live = isLive(given.profile);
  // An audit and a mend leave planned links out unasked, and echo that.
  const settled = live && (given.profile === "mend" || given.algorithm === "as_is") && { leave_out_planned: true };
  const own = differences(given, { ...usual, records: { ...usual.records, ...settled } });
  if (carriers && ((live && channels !== "held") || !same(carriers, usual.carriers))) own.carriers = carriers;
  if (channels && channels !== (live && own.carriers ? "in_band" : usual.channels)) own.channels = channels;
  return own;
}

/** The user's own parameters under the live profile, with `job` in place of the job that they asked for before. */
export function liveParameters(given, job) {
  const { algorithm, target, fewest_retunes, ...own } = ownParameters(given ?? {});
  return { ...own, profile: "live", ...job };
}

/** Whether the links of a plan choose from lists of their own, so that `parameters.carriers` says little. */
export const keepsBands = ({ channels }) => channels === "held" || channels === "in_band";

/** What a mend may change when it is only to grant the wishes. */
export const ONLY_WISHES = { max_retunes: 0, max_visits: 0, power: "stated", max_power_changes: undefined };

export const grantsOnlyWishes = ({ parameters: { profile, max_retunes, power }, work }) =>
  profile === "mend" && max_retunes === 0 && power === "stated" && work.some(({ wanted }) => wanted);

/** Whether a plan shows today, with or without the wishes, so that the mend is still to come. */
export const isUnmended = (plan) => isAudit(plan) || grantsOnlyWishes(plan);

/** The user's own parameters for an audit or a mend that follows an unmended plan. */
export function parametersAfter(plan) {
  const own = liveParameters(plan.parameters);
  return Object.fromEntries(Object.entries(own).filter(([name]) => isAudit(plan) || !(name in ONLY_WISHES)));
}

export const isAudit = ({ parameters }) => isLive(parameters.profile) && parameters.algorithm === "as_is";
