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

/** A hop's frequencies and polarisation. Both directions of a TDD hop have one frequency, which stands once. */
export function hopTuning({ a_to_b_mhz, b_to_a_mhz, polarization }) {
  const frequencies = [...new Set([a_to_b_mhz, b_to_a_mhz])].filter(Boolean).map(exact).join(" / ");
  return `${frequencies}\u00a0MHz\u00a0${polarization === "dual" ? "H+V" : polarizationTag(polarization)}`.trim();
}

/** The fair level of a summary: a SINR, the share of demand that it stands for, or the worst degradation. */
export function level(summary, level_db = summary.fair_level_db, decimals = 2) {
  if (level_db === null) return "All clear";
  if (summary.level_basis === "degradation") return `${measure(-level_db, "dB")} lost`;
  if (summary.level_basis === "demand") return measure(100 * 10 ** (level_db / 10), "%", decimals - 1);
  return measure(level_db, "dB", decimals);
}

/** A summary's work in a few words. Plans of release 1.1 count only their retunes. */
export function workCount({ work, retunes }) {
  if (!work) return count(retunes, "retune");
  const { remote, visit, purchase } = work;
  const parts = [
    remote && `${whole(remote)} remote`,
    visit && count(visit, "visit"),
    purchase && count(purchase, "purchase"),
  ];
  return parts.filter(Boolean).join(", ") || "no work";
}

/** What a listed plan is. The list does not give its profile, but only live plans measure degradation as a rule. */
export function jobName({ algorithm, summary }) {
  if (summary?.level_basis !== "degradation") return ALGORITHMS[algorithm];
  if (algorithm === "as_is") return "Audit";
  return summary.retunes === null ? ALGORITHMS[algorithm] : `Mend, ${workCount(summary)}`;
}

/** How many carriers a listed plan chose from, or null where its links may have had lists of their own. */
export function carrierCount({ algorithm, status, summary, carrier_count }) {
  const known = summary ? summary.level_basis !== "degradation" : status === "infeasible";
  return known && algorithm !== "as_is" ? carrier_count : null;
}
