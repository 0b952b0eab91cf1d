// Web Mercator, with the world as a unit square: x runs east from 180° W, and y runs south.

const RADIANS = Math.PI / 180;
const EQUATOR_RADIUS_M = 6_378_137;
const ECCENTRICITY_SQUARED = 0.00669438;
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
  return 2 * Math.PI * EQUATOR_RADIUS_M * Math.cos(unproject(point).lat * RADIANS);
}

function earthCentredM({ lat, lon }) {
  const [sinLat, cosLat] = [Math.sin(lat * RADIANS), Math.cos(lat * RADIANS)];
  const normal_m = EQUATOR_RADIUS_M / Math.sqrt(1 - ECCENTRICITY_SQUARED * sinLat ** 2);
  return [cosLat * Math.cos(lon * RADIANS), cosLat * Math.sin(lon * RADIANS), (1 - ECCENTRICITY_SQUARED) * sinLat].map(
    (part) => part * normal_m,
  );
}

/** The straight distance between two points on the WGS84 ellipsoid. A link budget also counts the antennas' heights. */
export function groundDistanceM(a, b) {
  const other = earthCentredM(b);
  return Math.hypot(...earthCentredM(a).map((part, axis) => part - other[axis]));
}
