// Finds the receiver or site under the pointer.

import { dishPoint, segment } from "./shapes.js";

function distancePx(camera, receiver, point) {
  if (receiver.terminal) {
    const centre = dishPoint(camera, receiver);
    return Math.hypot(point.x - centre.x, point.y - centre.y) - 7;
  }
  const { start, along, length_px } = segment(camera, receiver);
  const [x, y] = [point.x - start.x, point.y - start.y];
  const reach_px = Math.max(0, Math.min(length_px, x * along.x + y * along.y));
  return Math.hypot(x - along.x * reach_px, y - along.y * reach_px);
}

/** The nearest of the network's own sites within `radius_px` of a screen point, or null. */
export function nearestSite(camera, places, point, radius_px) {
  let [best, best_px] = [null, radius_px];
  for (const place of places) {
    const { x, y } = camera.toScreen(place);
    const distance_px = Math.hypot(x - point.x, y - point.y);
    if (!place.external && distance_px < best_px) [best, best_px] = [place, distance_px];
  }
  return best;
}

/** The nearest receiver within `radius_px` of a screen point, or null. */
export function nearest(camera, receivers, point, radius_px) {
  const { x, y } = camera.toWorld(point);
  const margin = 60 / camera.scale;
  let [best, best_px] = [null, radius_px];
  for (const receiver of receivers) {
    const { to, from = to } = receiver;
    if (Math.min(from.x, to.x) > x + margin || Math.max(from.x, to.x) < x - margin) continue;
    if (Math.min(from.y, to.y) > y + margin || Math.max(from.y, to.y) < y - margin) continue;
    const distance_px = distancePx(camera, receiver, point);
    if (distance_px < best_px) [best, best_px] = [receiver, distance_px];
  }
  return best;
}
