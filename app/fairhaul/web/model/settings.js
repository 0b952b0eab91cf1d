// Tells what the user set from what a profile supplied.
//
// A plan echoes every parameter. Sent back as they are, they would all count as the user's and overrule the profile.

import { catalogue } from "./catalogue.js";

const isSection = (value) => value?.constructor === Object;
const same = (a, b) => JSON.stringify(a ?? null) === JSON.stringify(b ?? null);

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
  const own = differences(given, usual);
  const live = given.profile === "live";
  if (carriers && ((live && channels !== "held") || !same(carriers, usual.carriers))) own.carriers = carriers;
  if (channels && channels !== (live && own.carriers ? "in_band" : usual.channels)) own.channels = channels;
  return own;
}

/** The user's own parameters under the live profile, with `job` in place of what they asked of the planner before. */
export function liveParameters(given, job) {
  const { algorithm, target, max_retunes, fewest_retunes, ...own } = ownParameters(given ?? {});
  return { ...own, profile: "live", ...job };
}

/** Whether the links of a plan choose from lists of their own, so that `parameters.carriers` says little. */
export const keepsBands = ({ channels }) => channels === "held" || channels === "in_band";

export const isAudit = ({ parameters }) => parameters.profile === "live" && parameters.algorithm === "as_is";
