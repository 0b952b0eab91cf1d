// The fields that become a request's `parameters`. What they do not cover is carried over as it was given.

import { field, h, select } from "../lib/dom.js";
import { ALGORITHMS } from "../lib/format.js";
import { catalogue } from "../model/catalogue.js";
import { ownParameters } from "../model/settings.js";
import { carrierFields, numberInput, numberOf } from "./carrier-fields.js";

const PROFILES = [
  ["live", "Live"],
  ["paper", "Paper"],
  ["operator", "Operator"],
];
const PROFILE_HINTS = {
  live: "A network on the air: links keep their band, and change as little as they can.",
  paper: "Ideal radios: free tuning, perfect filters, Shannon rates.",
  operator: "Real radios: duplex pairs, filters, polarisation, adaptive modulation.",
};

/** What the user set and another profile should keep. The rest was told from the network, or has a field. */
function portable({ polarization: { mode, ...polarization } = {}, channels, ...own }) {
  return { ...own, polarization: Object.keys(polarization).length ? polarization : undefined };
}

export function parameterFields(given) {
  const givenProfile = given.profile ?? "paper";
  const own = ownParameters(given);
  const kept = givenProfile === "live" ? own : given;
  const carriers = carrierFields(kept.carriers ?? {}, givenProfile);
  const hint = h("small.span", PROFILE_HINTS[givenProfile]);
  const onchange = () => {
    hint.textContent = PROFILE_HINTS[profile.value];
    carriers.useProfileDefault(profile.value);
    showOptions();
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
  const tolerance = numberInput(own.tolerance_db);
  const timeLimit = numberInput(own.time_limit_s, { placeholder: "default" });

  function showOptions() {
    const live = profile.value === "live";
    // The paper's algorithm knows neither bands nor pairs, and a live plan weighs each retune as it is.
    algorithm.querySelector("[value=paper]").disabled = live;
    if (live && algorithm.value === "paper") algorithm.value = "fair";
    fewestLabel.hidden = algorithm.value !== "fair" || (live && own.objective !== "sinr");
    tolerance.placeholder = catalogue.profiles[profile.value].tolerance_db;
  }

  function read() {
    const base = profile.value === givenProfile ? kept : portable(own);
    const target = { ...given.target, sinr_db: numberOf(sinr), rate_mbps: numberOf(rate) };
    const propagation = { ...base.propagation, rain_rate_mm_h: numberOf(rain) };
    const unasked = fewestLabel.hidden && profile.value === "live";
    return {
      ...base,
      profile: profile.value,
      algorithm: algorithm.value,
      carriers: carriers.read(),
      target: sinr.value || rate.value ? target : undefined,
      max_retunes: numberOf(retunes),
      fewest_retunes: unasked ? undefined : fewest.checked && !fewestLabel.hidden,
      propagation: Object.values(propagation).some((value) => value !== undefined) ? propagation : undefined,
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
      field("Profile", profile),
      carriers.count,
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
