// What is drawn over the network in every frame: the marked sites, pins, the selection and its interferers.

import { shorten } from "./labels.js";
import { ALERT, INK } from "./palette.js";
import { ahead, arrow, badge, caption, circle, diamond, dish, dishPoint, line, paint, pen, segment, site, station } from "./shapes.js";

const CURVE_STEPS = 40;
const MOST_RINGS = 50;

function emphasise(context, camera, receiver, entry, width_px) {
  if (receiver.terminal) {
    diamond(context, dishPoint(camera, receiver), 7.5 + width_px);
    paint(context, "#fff", INK, 1.5);
    return dish(context, camera, receiver, entry.colour);
  }
  const shape = segment(camera, receiver);
  // The thin line carries the direction on to its receiver.
  line(context, shape.tip, camera.toScreen(receiver.to));
  paint(context, null, entry.colour, 1.25);
  pen(context, entry, width_px);
  arrow(context, shape);
  context.setLineDash([]);
}

function namePlace(context, camera, place) {
  const point = camera.toScreen(place);
  if (place.external) station(context, point, place);
  else site(context, point, place, 4.2);
  caption(context, shorten(place.id), { x: point.x + 9, y: point.y + 11 }, { weight: 600 });
}

/** A bowed path, so that it cannot be mistaken for a link or hide one. Between antennas of one mast it is a loop. */
function interferencePath(source, victim, rank) {
  const length_px = Math.hypot(victim.x - source.x, victim.y - source.y);
  return Array.from({ length: CURVE_STEPS + 1 }, (_, step) => {
    const share = (step / CURVE_STEPS) ** 0.5;
    if (length_px < 8) {
      const [outward, turn] = [1.3 * rank, 2 * Math.PI * share];
      const centre = ahead(victim, { x: Math.cos(outward), y: Math.sin(outward) }, 16);
      return ahead(centre, { x: Math.cos(outward + turn), y: Math.sin(outward + turn) }, -16);
    }
    const along = { x: (victim.x - source.x) / length_px, y: (victim.y - source.y) / length_px };
    const bow_px = (rank % 2 ? -1 : 1) * Math.min(24 + 6 * rank, length_px * (0.14 + 0.03 * rank)) * 4 * share * (1 - share);
    return ahead(ahead(source, along, length_px * share), { x: -along.y, y: along.x }, bow_px);
  });
}

function drawInterference(context, camera, { selected, interferers, colouring }) {
  const paths = interferers.map(({ place }, rank) => interferencePath(camera.toScreen(place), camera.toScreen(selected.to), rank));
  interferers.forEach(({ receiver, share }, rank) => {
    if (receiver) emphasise(context, camera, receiver, colouring.classOf.get(receiver), 2.6);
    context.setLineDash([5, 3]);
    line(context, ...paths[rank]);
    paint(context, null, ALERT, 1.1 + 2 * share);
    context.setLineDash([]);
  });
  for (const { place } of interferers) namePlace(context, camera, place);
  paths.forEach((path, rank) => {
    const point = path.slice(CURVE_STEPS / 5).find((candidate) => camera.sees(candidate, candidate, -14));
    if (point) badge(context, `${rank + 1}`, point, { fill: ALERT, rim: "#fff", ink: "#fff" });
  });
}

function drawPin(context, camera, receiver) {
  const foot = receiver.terminal ? dishPoint(camera, receiver) : segment(camera, receiver).tip;
  if (!camera.sees(foot)) return;
  const head = { x: foot.x + 4, y: foot.y - 12 };
  line(context, foot, head);
  paint(context, null, INK, 1.5);
  circle(context, head, 4);
  paint(context, INK, "#fff");
}

export function drawOverlay(context, camera, state) {
  const { marked, pinned, hovered, selected, colouring } = state;
  for (const place of marked && !selected ? marked.places.slice(0, MOST_RINGS) : []) {
    circle(context, camera.toScreen(place), 9);
    paint(context, null, ALERT, 1.75);
  }
  if (hovered && hovered !== selected) emphasise(context, camera, hovered, colouring.classOf.get(hovered), 4);
  if (selected) {
    emphasise(context, camera, selected, colouring.classOf.get(selected), 5);
    drawInterference(context, camera, state);
    circle(context, camera.toScreen(selected.to), 9);
    paint(context, null, INK, 1.5);
    for (const place of [selected.from, selected.to].filter(Boolean)) namePlace(context, camera, place);
  }
  for (const receiver of pinned) drawPin(context, camera, receiver);
}
