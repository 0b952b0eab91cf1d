// What lies under the network: the administrator's tiles if there are any, and a grid of latitude and longitude.

import { multiples, roundStep } from "../lib/scales.js";
import { project, unproject } from "./mercator.js";
import { GRID, GROUND, MUTED, font } from "./palette.js";

const GRID_SPACING_PX = 130;
const TILE_PX = 256;
const DEEPEST_ZOOM = 19;
const TILES_KEPT = 300;

const setting = (name) => document.querySelector(`meta[name="${name}"]`).content;
const TILE_URL = setting("tile-url");
export const ATTRIBUTION = TILE_URL && setting("tile-attribution");

const tiles = new Map();

function requestTile(zoom, column, row, arrived) {
  const url = TILE_URL.replace("{z}", zoom).replace("{x}", column).replace("{y}", row);
  const image = Object.assign(new Image(), { onload: arrived, src: url });
  tiles.set(`${zoom}/${column}/${row}`, image);
  if (tiles.size > TILES_KEPT) tiles.delete(tiles.keys().next().value);
}

/** Draws a tile, or until it arrives the matching part of a coarser one. */
function drawTile(context, zoom, column, row, box) {
  for (let up = 0; up <= Math.min(zoom, 5); up++) {
    const image = tiles.get(`${zoom - up}/${column >> up}/${row >> up}`);
    if (!image?.complete || !image.naturalWidth) continue;
    const size = image.naturalWidth / 2 ** up;
    return context.drawImage(image, (column % 2 ** up) * size, (row % 2 ** up) * size, size, size, ...box);
  }
}

function drawTiles(context, camera, arrived) {
  const zoom = Math.min(DEEPEST_ZOOM, Math.round(Math.log2(camera.scale / TILE_PX)));
  const side = 2 ** zoom;
  const [first, last] = [camera.toWorld({ x: 0, y: 0 }), camera.toWorld({ x: camera.width, y: camera.height })];
  const corner = (column, row) => Object.values(camera.toScreen({ x: column / side, y: row / side })).map(Math.round);
  context.globalAlpha = 0.55;
  for (let column = Math.floor(first.x * side); column < last.x * side; column++) {
    for (let row = Math.max(0, Math.floor(first.y * side)); row < Math.min(1, last.y) * side; row++) {
      const wrapped = ((column % side) + side) % side;
      if (!tiles.has(`${zoom}/${wrapped}/${row}`)) requestTile(zoom, wrapped, row, arrived);
      const [[left, top], [right, bottom]] = [corner(column, row), corner(column + 1, row + 1)];
      drawTile(context, zoom, wrapped, row, [left, top, right - left, bottom - top]);
    }
  }
  context.globalAlpha = 1;
}

function degrees(value, step, [positive, negative]) {
  const decimals = Math.max(0, Math.ceil(-Math.log10(step) - 1e-9));
  return `${Math.abs(value).toFixed(decimals)}° ${value < 0 ? negative : positive}`;
}

function drawGrid(context, camera) {
  const [first, last] = [
    { x: 0, y: 0 },
    { x: camera.width, y: camera.height },
  ].map((corner) => unproject(camera.toWorld(corner)));
  const lonStep = roundStep(((last.lon - first.lon) * GRID_SPACING_PX) / camera.width);
  const latStep = roundStep(((first.lat - last.lat) * GRID_SPACING_PX) / camera.height);
  const rule = (box, text, x, y) => {
    context.fillStyle = GRID;
    context.fillRect(...box);
    context.fillStyle = MUTED;
    context.fillText(text, x, y);
  };
  context.font = font(10, 400);
  for (const lon of multiples(first.lon, last.lon, lonStep)) {
    const x = Math.round(camera.toScreen(project(0, lon)).x);
    rule([x, 0, 1, camera.height], degrees(lon - 360 * Math.round(lon / 360), lonStep, "EW"), x + 4, 12);
  }
  for (const lat of multiples(last.lat, first.lat, latStep)) {
    const y = Math.round(camera.toScreen(project(lat, 0)).y);
    if (y > 30 && y < camera.height - 30) rule([0, y, camera.width, 1], degrees(lat, latStep, "NS"), 4, y - 4);
  }
}

/** `arrived` is called when a tile has loaded. */
export function drawBackdrop(context, camera, arrived) {
  context.fillStyle = GROUND;
  context.fillRect(0, 0, camera.width, camera.height);
  drawGrid(context, camera);
  if (TILE_URL) drawTiles(context, camera, arrived);
}
