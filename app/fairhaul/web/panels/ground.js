// The ground under a hop, or under the path of one of its interferers.

import { call, path } from "../lib/api.js";
import { facts, fill, h, section, svg } from "../lib/dom.js";
import { distance, fixed, measure, whole } from "../lib/format.js";
import { problemNotice } from "../lib/problems.js";
import { address } from "../model/network.js";

const [WIDTH, HEIGHT] = [300, 120];
const PLOT = { left: 4, right: WIDTH - 4, top: 16, bottom: HEIGHT - 16 };
/** Of the range of altitudes, under the lowest point. */
const FOOTING = 0.12;

function chart(profile) {
  const { distance_m, fresnel_radius_m, tx_altitude_m, rx_altitude_m, needed_clearance } = profile;
  const length_m = distance_m.at(-1);
  const ground = profile.ground_m.map((height_m, point) => height_m + profile.bulge_m[point]);
  const ray = distance_m.map((at_m) => tx_altitude_m + ((rx_altitude_m - tx_altitude_m) * at_m) / length_m);
  const beside = (radii) => ray.map((height_m, point) => height_m + radii * fresnel_radius_m[point]);
  const [under, over, needed] = [beside(-1), beside(1), beside(-needed_clearance)];
  const [low_m, high_m] = [Math.min(...ground, ...under), Math.max(...ground, ...over)];
  const floor_m = low_m - FOOTING * (high_m - low_m);
  const x = (point) => PLOT.left + ((PLOT.right - PLOT.left) * distance_m[point]) / length_m;
  const y = (height_m) => PLOT.bottom - ((PLOT.bottom - PLOT.top) * (height_m - floor_m)) / (high_m - floor_m);
  const line = (heights) => heights.map((height_m, point) => `${x(point).toFixed(1)},${y(height_m).toFixed(1)}`);
  const between = (kind, lower, upper) =>
    svg(`polygon.${kind}`, { points: [...line(lower), ...line(upper).reverse()].join(" ") });
  const [masts, rays] = [line(ground), line(ray)];
  const text = (words, left, top) =>
    svg("text", { x: left ? PLOT.left : PLOT.right, y: top, "text-anchor": left ? "start" : "end" }, words);
  const floor = ground.map(() => floor_m);
  const inTheWay = ground.map((height_m, point) => Math.max(height_m, needed[point]));
  return svg(
    "svg.ground-profile",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": `The ground from ${profile.from} to ${profile.to}` },
    between("land", floor, ground),
    between("in-the-way", needed, inTheWay),
    between("fresnel", under, over),
    svg("path.masts", { d: `M${masts[0]} L${rays[0]} M${masts.at(-1)} L${rays.at(-1)}` }),
    svg("path.ray", { d: `M${rays[0]} L${rays.at(-1)}` }),
    text(`${whole(tx_altitude_m)} m`, true, 10),
    text(`${whole(rx_altitude_m)} m`, false, 10),
    text("Sender", true, HEIGHT - 3),
    text(`Receiver, ${distance(length_m)}`, false, HEIGHT - 3),
  );
}

function clearance({ clearance }) {
  if (clearance === null) return null;
  return clearance < 0 ? "Blocked by the ground" : `${fixed(clearance, 2)} Fresnel radii`;
}

function remedies(profile) {
  const metres = (height_m) => measure(Math.ceil(height_m), "m", 0);
  if (!profile.raise_both_m) return [];
  return [
    ["To clear it, raise both by", metres(profile.raise_both_m)],
    ["Or a sending mast of", metres(profile.tx_mast_m)],
    ["Or a receiving mast of", metres(profile.rx_mast_m)],
  ];
}

async function load(outlet, network, query, signal) {
  fill(outlet, h("p.quiet", "Reading the ground…"));
  try {
    const profile = await call(path`plans/${network.plan.id}/profile`, { query, signal });
    const own = !query.interferer && !query.station;
    fill(
      outlet,
      profile.distance_m.length > 0 && chart(profile),
      facts([
        ["Clearance", clearance(profile)],
        ["Path loss", measure(profile.loss_db, "dB")],
        ["Beyond free space and gas", measure(profile.extra_loss_db, "dB")],
        ...(own ? remedies(profile) : []),
      ]),
      profile.note && h("p.quiet", profile.note),
    );
  } catch (error) {
    if (!signal.aborted) fill(outlet, problemNotice(error));
  }
}

/** Nothing for a terminal, or for a plan without terrain. */
export function ownGround(network, receiver, signal) {
  if (!network.plan.terrain || receiver.terminal) return null;
  const outlet = h("div");
  load(outlet, network, address(receiver), signal);
  return section("Path profile", outlet);
}

/** It is fetched when it is first opened. `interferer` is an entry of the receiver's budget. */
export function interfererGround(network, receiver, { link, from, external_station }, signal) {
  if (!network.plan.terrain) return null;
  const sender = link === null ? { station: external_station } : { interferer: link, interferer_from: from };
  const outlet = h("div");
  const ontoggle = () => outlet.hasChildNodes() || load(outlet, network, { ...address(receiver), ...sender }, signal);
  return h("details.ground", { ontoggle }, h("summary", "Path profile"), outlet);
}
