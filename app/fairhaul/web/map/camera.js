// Which part of the world the map shows. `scale` is CSS pixels for each unit of the Mercator square.

import { clamp } from "../lib/scales.js";

const LEAST_SCALE = 256;
const MOST_SCALE = 2 ** 29;
const LONE_SITE_SCALE = 2 ** 23;

export class Camera {
  x = 0.5;
  y = 0.5;
  scale = LEAST_SCALE;
  width = 0;
  height = 0;

  toScreen({ x, y }) {
    return { x: (x - this.x) * this.scale + this.width / 2, y: (y - this.y) * this.scale + this.height / 2 };
  }

  toWorld({ x, y }) {
    return { x: (x - this.width / 2) / this.scale + this.x, y: (y - this.height / 2) / this.scale + this.y };
  }

  /** Whether the box between two screen points comes within `margin` pixels of the view. */
  sees(a, b = a, margin = 20) {
    const across = Math.max(a.x, b.x) >= -margin && Math.min(a.x, b.x) <= this.width + margin;
    return across && Math.max(a.y, b.y) >= -margin && Math.min(a.y, b.y) <= this.height + margin;
  }

  pan(right_px, down_px) {
    this.x -= right_px / this.scale;
    this.y = clamp(this.y - down_px / this.scale, -0.7, 1.7);
  }

  /** Zooms, keeping what lies under the screen point `anchor` there. */
  zoom(factor, anchor = { x: this.width / 2, y: this.height / 2 }) {
    const held = this.toWorld(anchor);
    this.scale = clamp(this.scale * factor, LEAST_SCALE, MOST_SCALE);
    const moved = this.toScreen(held);
    this.pan(anchor.x - moved.x, anchor.y - moved.y);
  }

  /** Centres the points, and lets them take a `share` of the view inside its margins. */
  fit(points, share = 1) {
    if (!points.length) return;
    const [left, right, top, bottom] = points.reduce(
      (box, { x, y }) => [Math.min(box[0], x), Math.max(box[1], x), Math.min(box[2], y), Math.max(box[3], y)],
      [Infinity, -Infinity, Infinity, -Infinity],
    );
    const scale =
      share * Math.min((this.width * 0.92 - 40) / (right - left), (this.height * 0.92 - 16) / (bottom - top));
    this.scale = Number.isFinite(scale) ? clamp(scale, LEAST_SCALE, MOST_SCALE) : LONE_SITE_SCALE;
    this.x = (left + right) / 2;
    this.y = (top + bottom) / 2;
  }

  copy() {
    return Object.assign(new Camera(), this);
  }

  equals(other) {
    return Object.keys(this).every((name) => this[name] === other[name]);
  }
}
