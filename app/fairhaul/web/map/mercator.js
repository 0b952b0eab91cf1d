// Web Mercator, with the world as a unit square: x runs east from 180° W, and y runs south.

const RADIANS = Math.PI / 180;
const EARTH_RADIUS_M = 6_371_009;
const LATITUDE_LIMIT_DEG = 89.9;

export function project(lat, lon) {
  const bounded = Math.max(-LATITUDE_LIMIT_DEG, Math.min(LATITUDE_LIMIT_DEG, lat));
  return { x: lon / 360 + 0.5, y: 0.5 - Math.asinh(Math.tan(bounded * RADIANS)) / (2 * Math.PI) };
}

export function unproject({ x, y }) {
  return { lat: Math.atan(Math.sinh((0.5 - y) * 2 * Math.PI)) / RADIANS, lon: (x - 0.5) * 360 };
}

/** The ground length of one unit of the square, at a point. */
export function metresPerUnit(point) {
  return 2 * Math.PI * EARTH_RADIUS_M * Math.cos(unproject(point).lat * RADIANS);
}

/** Great-circle distance. Budgets show the service's own figure, which is on the ellipsoid and counts heights. */
export function groundDistanceM(a, b) {
  const haversine = (angle_deg) => Math.sin((angle_deg * RADIANS) / 2) ** 2;
  const chord = haversine(b.lat - a.lat) + Math.cos(a.lat * RADIANS) * Math.cos(b.lat * RADIANS) * haversine(b.lon - a.lon);
  return 2 * EARTH_RADIUS_M * Math.asin(Math.min(1, Math.sqrt(chord)));
}
