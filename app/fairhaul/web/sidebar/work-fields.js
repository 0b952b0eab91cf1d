// The fields that limit the work of a plan on a live network.

import { field, h } from "../lib/dom.js";
import { catalogue } from "../model/catalogue.js";
import { numberInput, numberOf } from "./carrier-fields.js";

const RANGE = String.raw`(\d+(?:\.\d+)?)\s*(?:[\-–]|to)\s*(\d+(?:\.\d+)?)`;

export const capInput = (value, title) => numberInput(value, { min: 0, step: 1, placeholder: "any", title });

function rangesOf(text) {
  return [...text.matchAll(new RegExp(RANGE, "g"))].map(([, first, last]) => ({
    from_mhz: Math.min(first, last),
    to_mhz: Math.max(first, last),
  }));
}

/** `own` is what the user has set before. `read` gives nothing for a field that is as its profile has it. */
export function workFields(own, givenProfile) {
  let usual = catalogue.profiles[givenProfile];
  const given = { ...usual, ...own };
  const visits = capInput(given.max_visits, "The most links that a crew may go to. Leave it empty for any number");
  const lower = h("input", { type: "checkbox", checked: given.power === "chosen" });
  const vacate = h("input", {
    value: given.vacate.map(({ from_mhz, to_mhz }) => `${from_mhz}-${to_mhz}`).join(", "),
    placeholder: "none, or such as 22000-22100",
    pattern: String.raw`\s*(${RANGE}\s*([,;]\s*|$))*`,
    title: "Ranges in MHz that no link may use, such as 22000-22100, 23000-23100",
  });
  const parts = {
    visits: field("Site visits allowed", visits),
    power: h("label.check.span", lower, "Powers may be turned down"),
    vacate: h("div.span", field("Vacate, MHz", vacate)),
  };

  function read() {
    const unlessUsual = (name, value) => (value === usual[name] ? undefined : value);
    const ranges = rangesOf(vacate.value);
    return {
      max_visits: unlessUsual("max_visits", numberOf(visits) ?? null),
      power: unlessUsual("power", lower.checked ? "chosen" : given.power === "least" ? "least" : "stated"),
      max_power_changes: lower.checked ? own.max_power_changes : undefined,
      vacate: ranges.length ? ranges : undefined,
    };
  }

  /** What the user has changed stays. */
  function useProfileDefault(profile) {
    const [changed, next] = [read(), catalogue.profiles[profile]];
    if (changed.max_visits === undefined) visits.value = next.max_visits ?? "";
    if (changed.power === undefined) lower.checked = next.power === "chosen";
    usual = next;
  }

  function show(shown) {
    for (const part of Object.values(parts)) part.hidden = !shown;
    visits.disabled = vacate.disabled = !shown;
  }

  return { ...parts, read, show, useProfileDefault };
}
