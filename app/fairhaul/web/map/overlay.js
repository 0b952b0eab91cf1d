// What is drawn over the network in every frame: the marked sites, pins, the selection and its interferers, a
// finding, and a hop that is being added.

import { endsOf } from "../model/network.js";
import { drawLabels } from "./labels.js";
import { ACCENT, ALERT, INK } from "./palette.js";
import {
  LOCK_OUTLINE,
  ahead,
  arrow,
  badge,
  circle,
  diamond,
  dish,
  dishPoint,
  line,
  paint,
  pen,
  segment,
  site,
  station,
} from "./shapes.js";

const CURVE_STEPS = 40;
const LOCK = new Path2D(LOCK_OUTLINE);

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

function drawPlaces(context, camera, receivers, others) {
  const involved = new Set([...others, ...endsOf(receivers)]);
  const places = [...involved].map((place) => ({ place, point: camera.toScreen(place) }));
  for (const { place, point } of places) (place.external ? station : site)(context, point, place, 4.2);
  drawLabels(context, camera, { arrows: [], places, terminals: receivers.filter(({ terminal }) => terminal) });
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
    const bow_px =
      (rank % 2 ? -1 : 1) * Math.min(24 + 6 * rank, length_px * (0.14 + 0.03 * rank)) * 4 * share * (1 - share);
    return ahead(ahead(source, along, length_px * share), { x: -along.y, y: along.x }, bow_px);
  });
}

function drawInterference(context, camera, { selected, interferers, colouring }) {
  const paths = interferers.map(({ place }, rank) =>
    interferencePath(camera.toScreen(place), camera.toScreen(selected.to), rank),
  );
  interferers.forEach(({ receiver, share }, rank) => {
    if (receiver) emphasise(context, camera, receiver, colouring.classOf.get(receiver), 2.2);
    context.setLineDash([5, 3]);
    line(context, ...paths[rank]);
    paint(context, null, ALERT, 1.1 + 2 * share);
    context.setLineDash([]);
  });
  const taken = [camera.toScreen(selected.to)];
  const free = (point) =>
    camera.sees(point, point, -14) && taken.every(({ x, y }) => Math.hypot(x - point.x, y - point.y) > 17);
  paths.forEach((path, rank) => {
    const point = path.slice(CURVE_STEPS / 8).find(free);
    if (!point) return;
    taken.push(point);
    badge(context, `${rank + 1}`, point, { fill: ALERT, rim: "#fff", ink: "#fff" });
  });
}

function drawPin(context, camera, receiver) {
  const point = receiver.terminal ? dishPoint(camera, receiver) : segment(camera, receiver).tip;
  if (!camera.sees(point)) return;
  context.save();
  context.translate(point.x + 2, point.y - 15);
  Object.assign(context, { fillStyle: INK, strokeStyle: "#fff", lineWidth: 2.5, lineJoin: "round" });
  context.stroke(LOCK);
  context.fill(LOCK, "evenodd");
  context.restore();
}

function ring(context, camera, places, colour) {
  for (const place of places) {
    circle(context, camera.toScreen(place), 9);
    paint(context, null, colour, 1.75);
  }
}

function drawSpotlight(context, camera, { receivers, places }, colouring) {
  for (const receiver of receivers) emphasise(context, camera, receiver, colouring.classOf.get(receiver), 4);
  ring(context, camera, places, ALERT);
  drawPlaces(context, camera, receivers, places);
}

function drawDraft(context, camera, sites) {
  context.setLineDash([8, 4]);
  line(context, ...sites.map((place) => camera.toScreen(place)));
  paint(context, null, ACCENT, 3);
  context.setLineDash([]);
  ring(context, camera, sites, ACCENT);
}

export function drawOverlay(context, camera, state) {
  const { marked, dimmed, pinned, hovered, selected, interferers, colouring, spotlight, draft, hoveredSite } = state;
  if (marked && !dimmed) ring(context, camera, marked.places, ALERT);
  if (spotlight) drawSpotlight(context, camera, spotlight, colouring);
  if (draft.length) drawDraft(context, camera, draft);
  if (hoveredSite) ring(context, camera, [hoveredSite], ACCENT);
  if (hovered && hovered !== selected) emphasise(context, camera, hovered, colouring.classOf.get(hovered), 4);
  if (selected) {
    drawInterference(context, camera, state);
    emphasise(context, camera, selected, colouring.classOf.get(selected), 5);
    circle(context, camera.toScreen(selected.to), 9);
    paint(context, null, INK, 1.5);
    const senders = interferers.map(({ place }) => place);
    drawPlaces(context, camera, [selected, ...interferers.flatMap(({ receiver }) => receiver ?? [])], senders);
  }
  for (const receiver of pinned) drawPin(context, camera, receiver);
}
