// The fields that become a request's `parameters`. What they do not cover is carried over as it was given.

import { field, h, select } from "../lib/dom.js";
import { ALGORITHMS } from "../lib/format.js";
import { carrierFields, numberInput, numberOf } from "./carrier-fields.js";

const PROFILES = [
  ["paper", "Paper"],
  ["operator", "Operator"],
];
const PROFILE_HINTS = {
  paper: "Ideal radios: free tuning, perfect filters, Shannon rates.",
  operator: "Real radios: duplex pairs, filters, polarisation, adaptive modulation.",
};

/** A plan echoes its profile's values as if they had been given, and they would overrule another profile. */
function withoutProfileValues({ filter_discrimination_db, polarization, rates, radio, propagation, ...rest }) {
  return {
    ...rest,
    radio: { ...radio, antenna_pattern: undefined },
    propagation: { ...propagation, gas: undefined, earth_curvature: undefined },
  };
}

export function parameterFields(given) {
  const givenProfile = given.profile ?? "paper";
  const carriers = carrierFields(given.carriers ?? {}, givenProfile);
  const hint = h("small.span", PROFILE_HINTS[givenProfile]);
  const onchange = () => {
    hint.textContent = PROFILE_HINTS[profile.value];
    carriers.useProfileDefault();
  };
  const profile = select(PROFILES, givenProfile, { onchange });
  const algorithm = select(Object.entries(ALGORITHMS), given.algorithm ?? "fair", { onchange: showOptions });
  const fewest = h("input", { type: "checkbox", checked: given.fewest_retunes ?? Number.isInteger(given.max_retunes) });
  const fewestLabel = h("label.check.span", fewest, "With the fewest retunes");
  const none = { placeholder: "none" };
  const sinr = numberInput(given.target?.sinr_db, none);
  const rate = numberInput(given.target?.rate_mbps, none);
  const retunes = numberInput(given.max_retunes, { min: 0, step: 1, placeholder: "any" });
  const rain = numberInput(given.propagation?.rain_rate_mm_h, none);
  const tolerance = numberInput(given.tolerance_db, { placeholder: "0.25" });
  const timeLimit = numberInput(given.time_limit_s, { placeholder: "default" });

  function showOptions() {
    fewestLabel.hidden = algorithm.value !== "fair";
  }

  function read() {
    const kept = profile.value === givenProfile ? given : withoutProfileValues(given);
    const target = { ...given.target, sinr_db: numberOf(sinr), rate_mbps: numberOf(rate) };
    return {
      ...kept,
      profile: profile.value,
      algorithm: algorithm.value,
      carriers: carriers.read(),
      target: sinr.value || rate.value ? target : undefined,
      max_retunes: numberOf(retunes),
      fewest_retunes: fewest.checked && !fewestLabel.hidden,
      propagation: { ...kept.propagation, rain_rate_mm_h: numberOf(rain) },
      tolerance_db: numberOf(tolerance),
      time_limit_s: numberOf(timeLimit),
    };
  }

  const more = h(
    "div.grid",
    field("Target SINR, dB", sinr),
    field("Target, Mbit/s", rate),
    h("small.span", "A target finds the fewest carriers that meet it."),
    field("Most retunes", retunes),
    field("Rain, mm/h", rain),
    field("Tolerance, dB", tolerance),
    field("Time limit, s", timeLimit),
  );
  const element = [
    h(
      "div.grid",
      carriers.count,
      field("Profile", profile),
      hint,
      carriers.channels,
      h("div.span", field("Algorithm", algorithm)),
      fewestLabel,
    ),
    h("details", h("summary", "More settings"), more),
  ];
  const preferFewRetunes = () => (fewest.checked = true);
  retunes.addEventListener("input", preferFewRetunes);
  showOptions();
  return { element, read, preferFewRetunes, setCount: carriers.setCount };
}
