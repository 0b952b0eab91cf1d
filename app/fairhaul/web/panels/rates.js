// The distribution of rates, as a histogram.

import { facts, h, section, svg } from "../lib/dom.js";
import { count, exact, rate, whole } from "../lib/format.js";
import { ascending, multiples, quantile, roundStep } from "../lib/scales.js";

const BOX = { width: 308, height: 132, left: 34, right: 14, top: 6, bottom: 32 };
const MOST_BINS = 30;

const ratesOf = (receivers) => ascending(receivers.map(({ row }) => row.rate_mbps));

/** `series` are `{name, kind, rates}`: bars are stacked, and a series of kind `outline` is drawn over them. */
function histogram(series) {
  const highest = Math.max(1, ...series.map(({ rates }) => rates.at(-1)));
  const bin_mbps = roundStep(highest / MOST_BINS);
  const bins = Math.floor(highest / bin_mbps) + 1;
  const floor = new Array(bins).fill(0);
  const stacks = series.map(({ name, kind, rates }) => {
    const counts = new Array(bins).fill(0);
    for (const mbps of rates) counts[Math.floor(mbps / bin_mbps)] += 1;
    return { name, kind, counts, tops: counts.map((size, bin) => (kind === "outline" ? size : (floor[bin] += size))) };
  });
  const tallest = Math.max(...stacks.flatMap(({ tops }) => tops));
  const x = (bin) => BOX.left + (bin / bins) * (BOX.width - BOX.left - BOX.right);
  const y = (size) => BOX.height - BOX.bottom - (size / tallest) * (BOX.height - BOX.top - BOX.bottom);
  const shapes = ({ name, kind, counts, tops }) => {
    if (kind === "outline")
      return svg("path.outline", {
        d: `M${x(0)} ${y(0)}${tops.map((top, bin) => `V${y(top)}H${x(bin + 1)}`).join("")}V${y(0)}`,
      });
    const bar = (size, bin) => {
      const box = { x: x(bin) + 0.5, y: y(tops[bin]), width: x(1) - x(0) - 1, height: y(0) - y(size) };
      return svg(
        `rect.${kind}`,
        box,
        svg("title", `${name}, ${exact(bin * bin_mbps)} to ${exact((bin + 1) * bin_mbps)} Mbit/s: ${whole(size)}`),
      );
    };
    return counts.map((size, bin) => size > 0 && bar(size, bin));
  };
  const rule = (size) => [
    svg("path.rule", { d: `M${x(0)} ${y(size)}H${x(bins)}` }),
    svg("text", { x: x(0) - 5, y: y(size) + 3, "text-anchor": "end" }, whole(size)),
  ];
  const tick = (mbps) => [
    svg("path.rule", { d: `M${x(mbps / bin_mbps)} ${y(0)}v4` }),
    svg("text", { x: x(mbps / bin_mbps), y: y(0) + 15, "text-anchor": "middle" }, exact(mbps)),
  ];
  return svg(
    "svg.chart",
    { viewBox: `0 0 ${BOX.width} ${BOX.height}`, role: "img", "aria-label": "Histogram of rates" },
    multiples(0, tallest, Math.max(1, roundStep(tallest / 4))).map(rule),
    multiples(0, bins * bin_mbps, roundStep(highest / 6)).map(tick),
    svg("text", { x: x(bins / 2), y: BOX.height - 2, "text-anchor": "middle" }, "Rate, Mbit/s"),
    stacks.map(shapes),
  );
}

function chart(series) {
  const drawn = series.filter(({ rates }) => rates.length);
  return (
    drawn.length > 0 && [
      histogram(drawn),
      h(
        "ul.series",
        drawn.map(({ name, kind }) => h(`li.${kind}`, name)),
      ),
    ]
  );
}

export function rateDistribution({ links, terminals }) {
  const rates = ratesOf(links);
  const series = [
    { name: count(links.length, "directed link"), kind: "links", rates },
    { name: count(terminals.length, "terminal"), kind: "terminals", rates: ratesOf(terminals) },
  ];
  const spread = [
    ["Slowest link", 0],
    ["5th percentile", 0.05],
    ["Median", 0.5],
    ["Fastest link", 1],
  ];
  return section(
    "Rate distribution",
    chart(series),
    links.length > 0 && facts(spread.map(([name, share]) => [name, rate(quantile(rates, share))])),
  );
}

export function rateComparison(before, after) {
  const rates = ({ links, satellite_links }) => ascending([...links, ...satellite_links].map((row) => row.rate_mbps));
  return section(
    "Rate distribution",
    chart([
      { name: "After", kind: "links", rates: rates(after) },
      { name: "Before", kind: "outline", rates: rates(before) },
    ]),
  );
}
