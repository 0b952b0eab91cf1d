// Carrier numbers and names, wherever they fit without covering each other.

import { carrierTag } from "../lib/format.js";
import { ALERT, INK, font } from "./palette.js";
import { ahead, badge, caption, dishPoint } from "./shapes.js";

const CELL_PX = 6;
const TOP_MARGIN_PX = 8;
const LONGEST_NAME = 24;
const LEAST_TAGGED_PX = 42;

/** The parts of the screen that are taken. */
class Room {
  #taken = new Set();

  constructor(camera) {
    this.camera = camera;
  }

  /** Takes a box around a point if all of it is free and in view. */
  claim({ x, y }, width_px, height_px) {
    if (
      x < width_px / 2 ||
      x > this.camera.width - width_px / 2 ||
      y < TOP_MARGIN_PX ||
      y > this.camera.height - height_px
    )
      return false;
    const cells = [];
    const cell = (position_px) => Math.floor(position_px / CELL_PX);
    for (let column = cell(x - width_px / 2); column <= cell(x + width_px / 2); column++) {
      for (let row = cell(y - height_px / 2); row <= cell(y + height_px / 2); row++) cells.push(column * 65536 + row);
    }
    if (cells.some((index) => this.#taken.has(index))) return false;
    for (const index of cells) this.#taken.add(index);
    return true;
  }
}

const shorten = (name) => (name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name);

/** The sides of a point, beginning with the one that turns furthest from the lines to `others`. */
function sidesByCalm(point, others) {
  const sides = [
    [1, 0],
    [-1, 0],
    [0, -1],
    [0, 1],
  ];
  const angles = others.map(({ x, y }) => Math.atan2(y - point.y, x - point.x));
  const bustle = ([x, y]) => Math.max(-1, ...angles.map((angle) => Math.cos(angle) * x + Math.sin(angle) * y));
  return sides.sort((a, b) => bustle(a) - bustle(b));
}

function drawName(context, room, text, point, others, gap_px, look) {
  context.font = font(11);
  const width_px = context.measureText(text).width;
  for (const [x, y] of sidesByCalm(point, others)) {
    const middle = { x: point.x + x * (gap_px + width_px / 2), y: point.y + y * (gap_px + 5) };
    if (room.claim(middle, width_px, 8)) return caption(context, text, middle, look);
  }
}

/** `arrows` are `{receiver, shape, colour}` and `places` are `{place, point}`, both already cut to the view. */
export function drawLabels(context, camera, { arrows, places, terminals, ringed = new Set() }) {
  const room = new Room(camera);
  const dishes = terminals.map((receiver) => ({ receiver, point: dishPoint(camera, receiver) }));
  for (const { point } of [...places, ...dishes]) room.claim(point, 8, 8);
  for (const { receiver, shape, colour } of arrows) {
    const point = ahead(shape.start, shape.along, shape.length_px * 0.56 - 4);
    if (!receiver.row.carrier || shape.length_px < LEAST_TAGGED_PX || !room.claim(point, 11, 11)) continue;
    badge(context, carrierTag(receiver.row), point, { fill: "#fff", rim: colour, ink: INK });
  }
  for (const { receiver, point } of dishes) {
    drawName(context, room, shorten(receiver.id), point, [camera.toScreen(receiver.to)], 11);
  }
  const dishesAt = Map.groupBy(dishes, ({ receiver }) => receiver.to);
  const precedence = ({ place: a }, { place: b }) =>
    ringed.has(b) - ringed.has(a) || b.neighbours.length - a.neighbours.length;
  for (const { place, point } of places.toSorted(precedence)) {
    const beside = [
      ...place.neighbours.map((other) => camera.toScreen(other)),
      ...(dishesAt.get(place) ?? []).map((dish) => dish.point),
    ];
    drawName(
      context,
      room,
      shorten(place.id),
      point,
      beside,
      ...(ringed.has(place) ? [14, { colour: ALERT, weight: 700 }] : [12]),
    );
  }
}
