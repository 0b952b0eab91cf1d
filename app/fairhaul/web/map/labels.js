// Carrier numbers and names, wherever they fit without covering each other.

import { carrierTag } from "../lib/format.js";
import { INK, font } from "./palette.js";
import { ahead, badge, caption, dishPoint } from "./shapes.js";

const CELL_PX = 6;
const LONGEST_NAME = 24;
const LEAST_TAGGED_PX = 34;

/** The parts of the screen that are taken. */
class Room {
  #taken = new Set();

  /** Takes a box around a point if all of it is free. */
  claim({ x, y }, width_px, height_px) {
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

export const shorten = (name) => (name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name);

/** The sides of a point, with the one that the fewest of `leaving` point to first. */
function sidesByCalm(leaving) {
  const sides = [[1, 0], [-1, 0], [0, -1], [0, 1]];
  const bustle = ([x, y]) => Math.max(-1, ...leaving.map((along) => along.x * x + along.y * y));
  return sides.sort((a, b) => bustle(a) - bustle(b));
}

function name(context, room, text, point, leaving, gap_px) {
  context.font = font(11);
  const width_px = context.measureText(text).width;
  for (const [x, y] of sidesByCalm(leaving)) {
    const middle = { x: point.x + x * (gap_px + width_px / 2), y: point.y + y * (gap_px + 5) };
    if (room.claim(middle, width_px - CELL_PX, 6)) return caption(context, text, middle, { align: "center" });
  }
}

/** `arrows` are `{receiver, shape, colour}` and `places` are `{place, point}`, both already cut to the view. */
export function drawLabels(context, camera, { arrows, places, terminals, tagged }) {
  const room = new Room();
  const dishes = terminals.map((receiver) => ({ receiver, point: dishPoint(camera, receiver) }));
  for (const { point } of [...places, ...dishes]) room.claim(point, 4, 4);
  for (const { receiver, shape, colour } of tagged ? arrows : []) {
    const point = ahead(shape.start, shape.along, shape.length_px * 0.56 - 4);
    if (!receiver.row.carrier || shape.length_px < LEAST_TAGGED_PX || !room.claim(point, 11, 11)) continue;
    badge(context, carrierTag(receiver.row), point, { fill: "#fff", rim: colour, ink: INK });
  }
  for (const { receiver, point } of dishes) name(context, room, shorten(receiver.id), point, [{ x: 0.7, y: 0.7 }], 11);
  const leaving = Map.groupBy(arrows, ({ receiver }) => receiver.from);
  for (const { place, point } of places.toSorted((a, b) => b.place.hops - a.place.hops)) {
    name(context, room, shorten(place.id), point, leaving.get(place)?.map(({ shape }) => shape.along) ?? [], 10);
  }
}
