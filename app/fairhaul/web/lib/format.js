// Figures and names as a planner reads them.

export const NONE = "–";

const formats = new Map();

/** A fixed count of decimals, with a true minus sign. */
export function fixed(value, decimals = 1) {
  if (value === null || value === undefined) return NONE;
  if (!formats.has(decimals)) {
    const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
    formats.set(decimals, new Intl.NumberFormat("en", { ...digits, signDisplay: "negative" }));
  }
  return formats.get(decimals).format(value).replace("-", "−").replaceAll(",", "\u202f");
}

export const whole = (value) => fixed(value, 0);

export function signed(value, decimals = 1) {
  const text = fixed(value, decimals);
  return value > 0 && /[1-9]/.test(text) ? `+${text}` : text;
}

/** A value with its unit, or null when there is no value. */
export function measure(value, unit, decimals = 1) {
  return value === null || value === undefined ? null : `${fixed(value, decimals)}\u00a0${unit}`;
}

/** As many decimals as the value needs, up to three. */
export const exact = (value) => fixed(value, 3).replace(/\.?0+$/, "");

export function rate(mbps) {
  if (mbps >= 1e6) return measure(mbps / 1e6, "Tbit/s", 2);
  return mbps >= 1e4 ? measure(mbps / 1e3, "Gbit/s") : measure(mbps, "Mbit/s", mbps < 10 ? 1 : 0);
}

export function distance(metres) {
  return metres < 1000 ? measure(metres, "m", 0) : measure(metres / 1000, "km", metres < 1e4 ? 2 : 1);
}

export const duration = (seconds) => measure(seconds, "s", seconds < 10 ? 2 : 0);

export const count = (size, noun) => `${whole(size)} ${noun}${size === 1 ? "" : "s"}`;

const moments = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });

export const moment = (iso) => (iso ? moments.format(new Date(iso)) : NONE);

export const sentenceCase = (text) => text.charAt(0).toUpperCase() + text.slice(1).replaceAll("_", " ");

/** A carrier's number. A prime marks the upper half of a pair, as in the ITU channel arrangements. */
export const carrierTag = (row) => (row.carrier ? `${row.carrier}${row.half === "upper" ? "′" : ""}` : NONE);

export const channelName = (row) => `${row.carrier ? `${carrierTag(row)} at ` : ""}${exact(row.frequency_mhz)} MHz`;

export const polarizationTag = (polarization) => polarization?.charAt(0).toUpperCase() ?? "";

export const ALGORITHMS = {
  fair: "Fair",
  paper: "Paper’s algorithm",
  sum_rate: "Highest sum of rates",
  as_is: "As it is today",
};

/** The fair level of a summary, as a SINR or as the share of demand that it stands for. */
export function level(summary, level_db = summary.fair_level_db) {
  if (level_db === null) return "All clear";
  return summary.level_basis === "demand" ? measure(100 * 10 ** (level_db / 10), "%") : measure(level_db, "dB", 2);
}
