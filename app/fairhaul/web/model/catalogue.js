// The bands, presets and profiles, as the service lists them.

import { call } from "../lib/api.js";

/** Empty until `loadCatalogue` has resolved. */
export const catalogue = { bands: [], profiles: {} };

export async function loadCatalogue() {
  if (!catalogue.bands.length) Object.assign(catalogue, await call("catalogue"));
}

/** The band that holds a frequency, or else the nearest one. */
export function bandOf(frequency_mhz) {
  const awayMhz = ({ low_mhz, high_mhz }) => Math.max(low_mhz - frequency_mhz, frequency_mhz - high_mhz);
  return catalogue.bands.reduce((best, band) => (awayMhz(band) < awayMhz(best) ? band : best));
}

/** "l6ghz" reads "L6 GHz". */
export const bandLabel = (name) => name.toUpperCase().replace(/([GM])HZ$/, "\u00a0$1Hz");

/** The bands among `used`, each once, from the lowest up. */
export function inOrder(used) {
  const found = new Set(used);
  return catalogue.bands.filter((band) => found.has(band));
}
