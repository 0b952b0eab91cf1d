// The fields that choose the carriers.

import { field, h, select } from "../lib/dom.js";
import { exact } from "../lib/format.js";
import { firstCentreMhz } from "../model/carriers.js";
import { bandLabel, catalogue } from "../model/catalogue.js";
import { isLive } from "../model/settings.js";

const CHOICES = [
  ["default", "The profile’s own"],
  ["raster", "A raster"],
  ["list", "A list of centres"],
];
const HELD = "Those in use, in each band";
const USUAL_COUNT = 8;

const PAPER_RASTER = { start_mhz: 17700, step_mhz: 56, bandwidth_mhz: 56 };

export const numberInput = (value, attributes) => h("input", { type: "number", step: "any", value, ...attributes });
export const numberOf = (input) => (input.value === "" ? undefined : input.valueAsNumber);

function presetGroups(chosen) {
  const option = ({ name, pairs, width_mhz, spacing_mhz, verified }) => {
    const label = `${name}: ${pairs} × ${exact(width_mhz)} MHz, duplex ${exact(spacing_mhz)}`;
    return h("option", { value: name, selected: name === chosen }, label, !verified && " (unverified)");
  };
  return catalogue.bands
    .filter(({ presets }) => presets.length)
    .map(({ name, presets }) => h("optgroup", { label: bandLabel(name) }, presets.map(option)));
}

const isUnverified = (name) =>
  catalogue.bands.some(({ presets }) => presets.some((preset) => preset.name === name && !preset.verified));

function kindOf({ preset, centres_mhz, count, ...raster }, profile) {
  if (isLive(profile) && count && !preset && !centres_mhz) return "raster";
  if (preset || centres_mhz) return preset ?? "list";
  const usual = profile === "paper" ? PAPER_RASTER : {};
  return Object.entries(raster).every(([name, value]) => value === (usual[name] ?? null)) ? "default" : "raster";
}

/** For a live network, the default is to send no carriers at all: any would replace the channels in use. */
export function carrierFields(given, givenProfile) {
  let profile = givenProfile;
  const onchange = () => {
    count.value = kind.selectedOptions[0].closest("optgroup") ? "" : count.value || USUAL_COUNT;
    showChosen();
  };
  const kind = select(CHOICES, kindOf(given, profile), { onchange });
  kind.append(...presetGroups(given.preset));
  const caution = h(
    "small.span",
    "This raster was not checked against a rule or register. Compare it with your licence.",
  );
  const count = numberInput(given.count ?? (given.preset ? null : USUAL_COUNT), {
    min: 1,
    step: 1,
    placeholder: "all",
  });
  const countField = field("Carriers", count);
  const held = () => isLive(profile) && kind.value === "default";
  const first = numberInput(firstCentreMhz(given), { placeholder: "17728" });
  const step = numberInput(given.step_mhz === given.bandwidth_mhz ? null : given.step_mhz, {
    placeholder: "the width",
  });
  const width = numberInput(given.bandwidth_mhz, { placeholder: "56" });
  const spacing = numberInput(given.duplex_spacing_mhz, { placeholder: "unpaired" });
  const numbers = {
    pattern: String.raw`[\s,;]*(\d+(\.\d+)?([\s,;]+|$))+`,
    title: "Frequencies in MHz, such as 17728, 17784",
  };
  const centres = h("input", { value: given.centres_mhz?.join(", "), required: true, ...numbers });
  const parts = [
    [field("First centre, MHz", first), ["raster"]],
    [field("Step, MHz", step), ["raster"]],
    [h("div.span", field("Centres, MHz", centres)), ["list"]],
    [field("Width, MHz", width), ["raster", "list"]],
    [field("Duplex, MHz", spacing), ["raster", "list"]],
  ];

  function showChosen() {
    for (const [part, kinds] of parts) part.hidden = !kinds.includes(kind.value);
    kind.options[0].textContent = isLive(profile) ? HELD : CHOICES[0][1];
    caution.hidden = !isUnverified(kind.value);
    countField.hidden = held();
    count.disabled = kind.value === "list" || held();
    centres.disabled = kind.value !== "list";
  }

  function read() {
    if (held()) return undefined;
    const own = { bandwidth_mhz: numberOf(width), duplex_spacing_mhz: numberOf(spacing) };
    if (kind.value === "list") return { centres_mhz: centres.value.match(/[\d.]+/g).map(Number), ...own };
    if (kind.value === "raster")
      return { count: numberOf(count), first_centre_mhz: numberOf(first), step_mhz: numberOf(step), ...own };
    if (kind.value === "default") return { count: numberOf(count) };
    return {
      preset: kind.value,
      count: numberOf(count),
      duplex_spacing_mhz: kind.value === given.preset ? given.duplex_spacing_mhz : undefined,
    };
  }

  function useProfileDefault(chosen) {
    if (!isLive(profile) || !isLive(chosen)) kind.value = "default";
    profile = chosen;
    showChosen();
  }

  showChosen();
  const channels = [h("div.span", field("Channels", kind)), caution, parts.map(([part]) => part)];
  return {
    count: countField,
    channels,
    read,
    useProfileDefault,
    setCount: (size) => (count.value = size),
  };
}
