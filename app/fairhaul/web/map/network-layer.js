// The picture of the whole network, kept as a bitmap.
//
// A new picture is drawn a slice in each frame, while the last finished one is moved and stretched to follow the
// camera. So a frame costs the same however large the network is, and a small network is redrawn in every frame.

import { clamp } from "../lib/scales.js";
import { drawLabels } from "./labels.js";
import { ALERT_WASH, FADED } from "./palette.js";
import { arrow, circle, dish, dishPoint, line, paint, pen, segment, site, station } from "./shapes.js";

const MARKS_PER_FRAME = 1200;
const LEAST_SITE_PX = 1.5;
/** While the user picks sites, each is drawn, and large enough to aim at. */
const PICKED_SITE_PX = 3;
const LABELLED_PX2_PER_SITE = 2200;

/** Thinner marks where many share the view. */
function weights(camera, siteCount) {
  const spacing_px = Math.sqrt((camera.width * camera.height) / Math.max(1, siteCount));
  return { line_px: clamp(spacing_px / 15, 1, 2.6), site_px: clamp(spacing_px / 16, 1.6, 4.2) };
}

/** A site's mark shrinks with its hops, and is left out where it would hide them. */
function siteRadiusPx(camera, { x, y, neighbours }, most_px) {
  if (!neighbours.length) return most_px;
  const reach = neighbours.reduce((longest, other) => Math.max(longest, Math.hypot(other.x - x, other.y - y)), 0);
  return Math.min(most_px, (reach * camera.scale) / 10);
}

function wash(context, camera, { receivers, colour = ALERT_WASH }, width_px) {
  Object.assign(context, { lineCap: "round" });
  for (const receiver of receivers) {
    if (receiver.terminal) {
      circle(context, dishPoint(camera, receiver), 14);
      paint(context, colour);
    } else {
      const { start, tip } = segment(camera, receiver);
      line(context, start, tip);
      paint(context, null, colour, width_px);
    }
  }
  context.lineCap = "butt";
}

/** The classes from the bottom of the picture to its top, with all but an isolated one faded. */
function layers({ colouring, isolated }) {
  const classes = colouring.classes.toReversed();
  if (!isolated) return classes;
  return [
    ...classes.filter((entry) => entry !== isolated).map(({ receivers }) => ({ colour: FADED, receivers })),
    isolated,
  ];
}

/** Draws the scene, and yields after each mark. */
function* picture(context, camera, scene) {
  const located = [...scene.network.places.values()].map((place) => ({ place, point: camera.toScreen(place) }));
  const places = located.filter(({ point }) => camera.sees(point));
  const { line_px, site_px } = weights(camera, places.length);
  const [arrows, dishes] = [[], []];
  if (scene.marked && !scene.dimmed) wash(context, camera, scene.marked, 5 + 3.5 * line_px);
  for (const entry of layers(scene)) {
    pen(context, entry, line_px);
    for (const receiver of entry.receivers) {
      if (receiver.terminal) {
        if (camera.sees(camera.toScreen(receiver.to))) dishes.push({ receiver, colour: entry.colour });
        continue;
      }
      const shape = segment(camera, receiver);
      if (!camera.sees(shape.start, shape.tip)) continue;
      arrow(context, shape);
      if (entry.colour !== FADED) arrows.push({ receiver, shape, colour: entry.colour });
      yield;
    }
  }
  context.setLineDash([]);
  for (const { place, point } of places) {
    if (place.external) yield station(context, point, place);
    const usual_px = scene.pickingSites ? Math.max(site_px, PICKED_SITE_PX) : siteRadiusPx(camera, place, site_px);
    const radius_px = place.external ? 0 : usual_px;
    if (radius_px >= LEAST_SITE_PX) yield site(context, point, place, radius_px);
  }
  for (const { receiver, colour } of dishes) yield dish(context, camera, receiver, colour);
  if (scene.dimmed) return;
  const ringed = new Set(scene.marked?.places);
  const roomy = places.length * LABELLED_PX2_PER_SITE < camera.width * camera.height;
  drawLabels(context, camera, {
    ringed,
    arrows: roomy && scene.network.planned ? arrows : [],
    places: roomy ? places : places.filter(({ place }) => ringed.has(place)),
    terminals: roomy ? dishes.map(({ receiver }) => receiver) : [],
  });
}

/** Sizes a canvas for the camera, clears it, and returns a context that draws in CSS pixels. */
export function blank(canvas, camera, options) {
  const [width, height] = [camera.width, camera.height].map((size_px) => Math.round(size_px * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = canvas.getContext("2d", options);
  context.reset();
  context.scale(width / camera.width, height / camera.height);
  return context;
}

export class NetworkLayer {
  #finished = { canvas: document.createElement("canvas") };
  #next = { canvas: document.createElement("canvas") };

  /** Works on the picture for one frame. Returns whether the finished picture now shows this camera and scene. */
  advance(camera, scene) {
    const current = () => this.#finished.scene === scene && this.#finished.camera.equals(camera);
    if (current()) return true;
    if (!this.#next.marks || this.#next.scene !== scene) {
      const still = camera.copy();
      Object.assign(this.#next, {
        scene,
        camera: still,
        marks: picture(blank(this.#next.canvas, still), still, scene),
      });
    }
    for (let drawn = 0; drawn < MARKS_PER_FRAME; drawn++) {
      if (!this.#next.marks.next().done) continue;
      [this.#finished, this.#next] = [this.#next, { canvas: this.#finished.canvas }];
      break;
    }
    return current();
  }

  /** Makes the browser rasterise this frame's slice now. Left alone, it saves all slices up for one long frame. */
  flush(context) {
    if (this.#next.marks) context.drawImage(this.#next.canvas, 0, 0, 1, 1, 0, 0, 1, 1);
  }

  draw(context, camera) {
    const { canvas, camera: then } = this.#finished;
    if (!then) return;
    const corner = camera.toScreen(then.toWorld({ x: 0, y: 0 }));
    const stretch = camera.scale / then.scale;
    context.drawImage(canvas, corner.x, corner.y, then.width * stretch, then.height * stretch);
  }
}
