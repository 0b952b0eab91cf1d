// Hill shading from the service's elevation tiles, under a plan that was made on them.

import { fetchFile } from "../lib/api.js";
import { project, unproject } from "./mercator.js";

/** The camera must rest this long before the shading of its view is fetched. */
const SETTLE_MS = 200;
/** Of the view, on each side, so that a small pan shows no bare edge. */
const MARGIN = 0.15;
/** The service shades a box of up to 6° a side. */
const [LEAST_HALF_DEG, MOST_HALF_DEG] = [0.005, 2.99];
const HIGHEST_LAT_DEG = 85;

function around(low, high) {
  const half = Math.min(Math.max((0.5 + MARGIN) * (high - low), LEAST_HALF_DEG), MOST_HALF_DEG);
  return [(low + high) / 2 - half, (low + high) / 2 + half];
}

function boxOf(camera) {
  const first = unproject(camera.toWorld({ x: 0, y: 0 }));
  const last = unproject(camera.toWorld({ x: camera.width, y: camera.height }));
  const [[south, north], [west, east]] = [around(last.lat, first.lat), around(first.lon, last.lon)];
  const onEarth = Math.max(-south, north) <= HIGHEST_LAT_DEG && Math.max(-west, east) <= 360;
  return onEarth && { south, north, west, east };
}

export class Relief {
  #shown;
  #asked;
  #request;
  #arrived;
  #signal;

  /** `arrived` is called when there is a new image to draw. */
  constructor(arrived, signal) {
    [this.#arrived, this.#signal] = [arrived, signal];
  }

  /** Draws the latest image, and asks for a new one if the camera has moved. */
  draw(context, camera) {
    if (!this.#asked?.equals(camera)) this.#ask((this.#asked = camera.copy()));
    if (!this.#shown) return;
    const { image, south, north, west, east } = this.#shown;
    const [first, last] = [project(north, west), project(south, east)].map((corner) => camera.toScreen(corner));
    context.imageSmoothingQuality = "high";
    context.drawImage(image, first.x, first.y, last.x - first.x, last.y - first.y);
  }

  async #ask(camera) {
    this.#request?.abort();
    this.#request = new AbortController();
    const [signal, box] = [AbortSignal.any([this.#signal, this.#request.signal]), boxOf(camera)];
    await new Promise((resolve) => setTimeout(resolve, SETTLE_MS));
    if (signal.aborted || !box) return;
    // The map is whole without its shading, and a profile says what is wrong with the tiles.
    const image = await fetchFile("relief", { query: box, signal }).then(createImageBitmap, () => null);
    if (!image || signal.aborted) return;
    this.#shown = { image, ...box };
    this.#arrived();
  }
}
