// The fields that choose the carriers.

import { field, h, select } from "../lib/dom.js";
import { firstCentreMhz } from "../model/carriers.js";

const CHOICES = [
  ["default", "The profile’s own"],
  ["18ghz-110", "18 GHz, 110 MHz pairs"],
  ["18ghz-55", "18 GHz, 55 MHz pairs"],
  ["18ghz-27.5", "18 GHz, 27.5 MHz pairs"],
  ["18ghz-13.75", "18 GHz, 13.75 MHz pairs"],
  ["raster", "A raster"],
  ["list", "A list of centres"],
];

const PAPER_RASTER = { start_mhz: 17700, step_mhz: 56, bandwidth_mhz: 56 };

export const numberInput = (value, attributes) => h("input", { type: "number", step: "any", value, ...attributes });
export const numberOf = (input) => (input.value === "" ? undefined : input.valueAsNumber);

function kindOf({ preset, centres_mhz, count, ...raster }, profile) {
  if (preset || centres_mhz) return preset ?? "list";
  const usual = profile === "paper" ? PAPER_RASTER : {};
  return Object.entries(raster).every(([name, value]) => value === (usual[name] ?? null)) ? "default" : "raster";
}

export function carrierFields(given, profile) {
  const kind = select(CHOICES, kindOf(given, profile), { onchange: showChosen });
  const count = numberInput(given.count ?? (given.preset ? null : 8), { min: 1, step: 1, placeholder: "all" });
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
    count.disabled = kind.value === "list";
    centres.disabled = !count.disabled;
  }

  function read() {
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

  function useProfileDefault() {
    kind.value = "default";
    showChosen();
  }

  showChosen();
  const channels = [h("div.span", field("Channels", kind)), parts.map(([part]) => part)];
  return {
    count: field("Carriers", count),
    channels,
    read,
    useProfileDefault,
    setCount: (size) => (count.value = size),
  };
}
