// Reads a set of carriers as the service echoes it, with every default filled in.

import { keepsBands } from "./settings.js";

export function firstCentreMhz({ first_centre_mhz, start_mhz, bandwidth_mhz, step_mhz }) {
  return first_centre_mhz ?? (start_mhz && start_mhz + (bandwidth_mhz ?? step_mhz ?? 56) / 2);
}

export const toKilohertz = (frequency_mhz) => Number(frequency_mhz.toFixed(3));

/** The channels that a receiver could take without leaving its half of the band. A terminal may take either half. */
export function channelsFor({ link, terminal, row }, parameters) {
  if (link && keepsBands(parameters)) return [row];
  const carriers = (link ?? terminal).carriers ?? parameters.carriers;
  const { count, step_mhz, bandwidth_mhz, duplex_spacing_mhz } = carriers;
  const centres =
    carriers.centres_mhz ?? Array.from({ length: count }, (_, index) => firstCentreMhz(carriers) + index * step_mhz);
  const halves = terminal && duplex_spacing_mhz ? ["lower", "upper"] : [row.half];
  const channels = halves.flatMap((half) =>
    centres.map((centre_mhz, index) => {
      const frequency_mhz = toKilohertz(centre_mhz + (half === "upper" ? duplex_spacing_mhz : 0));
      return { carrier: index + 1, half, frequency_mhz, bandwidth_mhz };
    }),
  );
  return row.carrier ? channels : [row, ...channels];
}
