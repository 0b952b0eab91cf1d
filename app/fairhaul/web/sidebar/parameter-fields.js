// The fields that become a request's `parameters`. What they do not cover is carried over as it was given.

import { field, h, select } from "../lib/dom.js";
import { ALGORITHMS } from "../lib/format.js";
import { catalogue } from "../model/catalogue.js";
import { isLive, ownParameters } from "../model/settings.js";
import { carrierFields, numberInput, numberOf } from "./carrier-fields.js";
import { capInput, workFields } from "./work-fields.js";

const PROFILES = [
  ["mend", "Mend"],
  ["live", "Live"],
  ["paper", "Paper"],
  ["operator", "Operator"],
];
const PROFILE_HINTS = {
  mend: "A network on the air, with work that can be done tonight.",
  live: "A network on the air, with any work: links only keep their band.",
  paper: "Ideal radios: free tuning, perfect filters, Shannon rates.",
  operator: "Real radios: duplex pairs, filters, polarisation, adaptive modulation.",
};

/** What the user set and another profile should keep. The rest was told from the network, or has a field. */
function portable({ polarization: { mode, ...polarization } = {}, channels, ...own }) {
  const { max_visits, max_power_changes, power, vacate, ...rest } = own;
  const least = power === "least" ? power : undefined;
  return { ...rest, power: least, polarization: Object.keys(polarization).length ? polarization : undefined };
}

export function parameterFields(given) {
  const givenProfile = given.profile ?? "paper";
  const own = ownParameters(given);
  const kept = isLive(givenProfile) ? own : given;
  const carriers = carrierFields(kept.carriers ?? {}, givenProfile);
  const work = workFields(own, givenProfile);
  const hint = h("small.span", PROFILE_HINTS[givenProfile]);
  const onchange = () => {
    hint.textContent = PROFILE_HINTS[profile.value];
    carriers.useProfileDefault(profile.value);
    work.useProfileDefault(profile.value);
    showOptions();
  };
  const profile = select(PROFILES, givenProfile, { onchange });
  const algorithm = select(Object.entries(ALGORITHMS), given.algorithm ?? "fair", { onchange: showOptions });
  const fewest = h("input", { type: "checkbox", checked: given.fewest_retunes ?? Number.isInteger(given.max_retunes) });
  const fewestLabel = h("label.check.span", fewest, "With the fewest retunes");
  const none = { placeholder: "none" };
  const sinr = numberInput(given.target?.sinr_db, none);
  const rate = numberInput(given.target?.rate_mbps, none);
  const retunes = capInput(given.max_retunes, "Leave it empty for any number");
  const retunesField = field("Most retunes", retunes);
  const rain = numberInput(given.propagation?.rain_rate_mm_h, none);
  const tolerance = numberInput(own.tolerance_db);
  const timeLimit = numberInput(own.time_limit_s, { placeholder: "default" });

  const algorithmField = h("div.span", field("Algorithm", algorithm));
  const targetFields = [
    field("Target SINR, dB", sinr),
    field("Target, Mbit/s", rate),
    h("small.span", "A target finds the fewest carriers that meet it."),
  ];
  const isMend = () => profile.value === "mend";

  function showOptions() {
    const live = isLive(profile.value);
    work.show(live);
    (live ? work.visits : targetFields.at(-1)).after(retunesField);
    for (const part of [algorithmField, ...targetFields]) part.hidden = isMend();
    // The paper's algorithm knows neither bands nor pairs, and a live plan weighs each retune as it is.
    algorithm.querySelector("[value=paper]").disabled = live;
    if (isMend() || (live && algorithm.value === "paper")) algorithm.value = "fair";
    fewestLabel.hidden = algorithm.value !== "fair" || (live && own.objective !== "sinr");
    tolerance.placeholder = catalogue.profiles[profile.value].tolerance_db;
  }

  function read() {
    const live = isLive(profile.value);
    const base = profile.value === givenProfile || (live && isLive(givenProfile)) ? kept : portable(own);
    const target = { ...given.target, sinr_db: numberOf(sinr), rate_mbps: numberOf(rate) };
    const propagation = { ...base.propagation, rain_rate_mm_h: numberOf(rain) };
    const unasked = fewestLabel.hidden && live;
    return {
      ...base,
      ...(live && work.read()),
      profile: profile.value,
      algorithm: algorithm.value,
      carriers: carriers.read(),
      target: !isMend() && (sinr.value || rate.value) ? target : undefined,
      max_retunes: numberOf(retunes),
      fewest_retunes: unasked ? undefined : fewest.checked && !fewestLabel.hidden,
      propagation: Object.values(propagation).some((value) => value !== undefined) ? propagation : undefined,
      tolerance_db: numberOf(tolerance),
      time_limit_s: numberOf(timeLimit),
    };
  }

  const more = h(
    "div.grid",
    targetFields,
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
      work.visits,
      work.power,
      work.vacate,
      carriers.channels,
      algorithmField,
      fewestLabel,
    ),
    h("details", h("summary", "More settings"), more),
  ];
  const preferFewRetunes = () => (fewest.checked = true);
  retunes.addEventListener("input", preferFewRetunes);
  const chooseMend = () => {
    if (isMend()) return;
    profile.value = "mend";
    profile.dispatchEvent(new Event("change", { bubbles: true }));
  };
  showOptions();
  return { element, read, isMend, chooseMend, preferFewRetunes, setCount: carriers.setCount };
}
