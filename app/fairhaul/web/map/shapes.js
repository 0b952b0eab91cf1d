// Where a receiver lies on the screen, and the marks that stand for things.
//
// A direction is an arrow from its transmitter to the middle of its hop, where it meets the other direction's.
// A one-way link runs the whole way.

import { GROUND, INK, UNPLANNED, font } from "./palette.js";

const LANE_PX = 6;
const DISH_OFFSET_PX = 17;

/** A padlock in a square of 12, for what is pinned. */
export const LOCK_OUTLINE = "M1 5H2.5V3.5a3.5 3.5 0 0 1 7 0V5H11V12H1zM4 5H8V3.5a2 2 0 0 0-4 0z";

/** The screen segment of a link's direction, and the unit vector along it. */
export function segment(camera, { from, to, lane, link }) {
  const [a, b] = [camera.toScreen(from), camera.toScreen(to)];
  const hop_px = Math.hypot(b.x - a.x, b.y - a.y) || 1e-9;
  const along = { x: (b.x - a.x) / hop_px, y: (b.y - a.y) / hop_px };
  const aside_px = lane * Math.min(LANE_PX, hop_px / 10);
  const length_px = link.bidirectional === false ? Math.max(hop_px / 2, hop_px - 5) : hop_px / 2;
  const start = { x: a.x - along.y * aside_px, y: a.y + along.x * aside_px };
  return { start, tip: ahead(start, along, length_px), along, length_px };
}

export const ahead = (point, along, distance_px) => ({
  x: point.x + along.x * distance_px,
  y: point.y + along.y * distance_px,
});

/** A terminal's mark stands beside its site, so that the site's links stay visible. */
export function dishPoint(camera, { to, lane }) {
  const angle = to.dishAngle + lane * 1.05;
  return ahead(
    camera.toScreen(to),
    { x: Math.cos(angle), y: Math.sin(angle) },
    DISH_OFFSET_PX * (1 + Math.floor(lane / 6)),
  );
}

export function line(context, ...points) {
  context.beginPath();
  for (const { x, y } of points) context.lineTo(x, y);
}

export function circle(context, { x, y }, radius_px) {
  context.beginPath();
  context.arc(x, y, radius_px, 0, 2 * Math.PI);
}

export function paint(context, fill, stroke, width_px = 1) {
  if (fill) {
    context.fillStyle = fill;
    context.fill();
  }
  if (stroke) {
    Object.assign(context, { strokeStyle: stroke, lineWidth: width_px });
    context.stroke();
  }
}

/** Draws a direction in the context's current colours and line width. It gets a head if there is room for one. */
export function arrow(context, { start, tip, along, length_px }) {
  const size_px = 3.5 + context.lineWidth * 1.9;
  const head_px = length_px > 2.4 * size_px ? size_px : 0;
  line(context, start, ahead(tip, along, -0.9 * head_px));
  context.stroke();
  if (!head_px) return;
  const base = ahead(tip, along, -head_px);
  const across = { x: -along.y, y: along.x };
  line(context, tip, ahead(base, across, 0.5 * head_px), ahead(base, across, -0.5 * head_px));
  context.fill();
}

export function pen(context, { colour, dash = [] }, width_px) {
  Object.assign(context, { strokeStyle: colour, fillStyle: colour, lineWidth: width_px });
  context.setLineDash(dash);
}

export function diamond(context, { x, y }, radius_px) {
  line(context, { x, y: y - radius_px }, { x: x + radius_px, y }, { x, y: y + radius_px }, { x: x - radius_px, y });
  context.closePath();
}

export function dish(context, camera, receiver, colour) {
  const point = dishPoint(camera, receiver);
  context.setLineDash([]);
  line(context, camera.toScreen(receiver.to), point);
  paint(context, null, INK);
  diamond(context, point, 7.5);
  paint(context, colour, INK, 1.25);
}

/** A site is white, or dark where it sends in the upper half of a band, or half dark where it sends in both. */
export function site(context, point, { sends }, radius_px) {
  circle(context, point, radius_px);
  const inside = sends.has("by band") ? UNPLANNED : sends.has("upper") && sends.size === 1 ? INK : "#fff";
  paint(context, inside, INK, Math.min(1.4, radius_px / 2.4));
  if (sends.size < 2) return;
  context.beginPath();
  context.arc(point.x, point.y, radius_px, Math.PI, 0);
  paint(context, INK);
}

/** Another operator's station: a wedge that points along its boresight. */
export function station(context, point, { azimuth_deg }) {
  const corner = (turn_deg, radius_px) => {
    const angle = ((azimuth_deg + turn_deg) * Math.PI) / 180;
    return ahead(point, { x: Math.sin(angle), y: -Math.cos(angle) }, radius_px);
  };
  line(context, corner(0, 10), corner(135, 7), corner(180, 2), corner(225, 7));
  context.closePath();
  paint(context, "#fff", INK, 1.4);
}

/** Text with a rim of the ground's colour, so that it can be read across links. */
export function caption(context, text, { x, y }, { colour = INK, weight = 500 } = {}) {
  Object.assign(context, { font: font(11, weight), textAlign: "center", textBaseline: "middle", lineJoin: "round" });
  Object.assign(context, { strokeStyle: GROUND, lineWidth: 3, fillStyle: colour });
  context.strokeText(text, x, y);
  context.fillText(text, x, y);
}

/** A small numbered disc. */
export function badge(context, text, point, { fill, rim, ink }) {
  circle(context, point, text.length > 2 ? 9 : 7.5);
  paint(context, fill, rim, 1.5);
  Object.assign(context, { font: font(10, 600), textAlign: "center", textBaseline: "middle", fillStyle: ink });
  context.fillText(text, point.x, point.y + 0.5);
}
