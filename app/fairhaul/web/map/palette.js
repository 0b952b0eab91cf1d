// The map's colours. The tests hold the carrier colours apart under the three kinds of colour blindness.

export const CARRIER_COLOURS = ["#1565c0", "#e8a000", "#12806a", "#d985c0", "#5cc0f0", "#c8480e", "#3a1f66", "#a6ce82"];

/** Told apart by their dashes once the colours run out. */
export const DASHES = [[], [7, 3], [2, 2.5]];

// Viridis (van der Walt and Smith, CC0) with its palest end darkened a little. Lightness alone gives the order.
const RAMP = [
  [68, 1, 84],
  [65, 68, 135],
  [42, 120, 142],
  [34, 168, 132],
  [122, 209, 81],
  [240, 228, 30],
];

/** The colour of class `index` among `size` ordered classes. The lowest is the darkest. */
export function rampColour(index, size) {
  const position = size > 1 ? (index / (size - 1)) * (RAMP.length - 1) : 2;
  const below = Math.min(Math.floor(position), RAMP.length - 2);
  const mix = RAMP[below].map((low, channel) =>
    Math.round(low + (RAMP[below + 1][channel] - low) * (position - below)),
  );
  return `rgb(${mix.join(", ")})`;
}

/** From the worst down. Lightness gives the order, and a clear receiver recedes. */
export const DEGRADED_COLOURS = ["#5a0b3c", "#d6331c", "#f2a516"];
export const CLEAR = "#94b3c7";

export const INK = "#1b2733";
export const MUTED = "#66727f";
export const UNPLANNED = "#7d8b99";
export const FADED = "#c9d0d7";
export const GROUND = "#f8f9fa";
export const GRID = "#e8ebef";
export const ALERT = "#b3243b";
export const ALERT_WASH = "#f9d5d9";
export const ACCENT = "#155fb0";
export const ACCENT_WASH = "#9fd4ff";

export const font = (size_px, weight = 500) => `${weight} ${size_px}px ${FAMILY}`;
const FAMILY = getComputedStyle(document.documentElement).fontFamily;
