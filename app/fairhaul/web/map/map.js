// The map: a canvas with its legend, buttons, scale bar and tooltip.

import { button, fill, h } from "../lib/dom.js";
import { channelName, distance, exact, measure, rate } from "../lib/format.js";
import { roundStep } from "../lib/scales.js";
import { route } from "../model/network.js";
import { ATTRIBUTION, drawBackdrop } from "./backdrop.js";
import { Camera } from "./camera.js";
import { ZOOM_STEP, listen } from "./gestures.js";
import { legend } from "./legend.js";
import { metresPerUnit } from "./mercator.js";
import { NetworkLayer, blank } from "./network-layer.js";
import { drawOverlay } from "./overlay.js";
import { nearest } from "./picking.js";

const HELP = "Map. Arrow keys pan, plus and minus zoom, 0 shows everything, N and P step through the links.";
const LEAST_SCALE_BAR_PX = 50;
const LEAST_REVEALED_PX = 45;

function describe({ row, length_m }) {
  if (!row) return length_m && distance(length_m);
  return `Carrier ${channelName(row)} · ${measure(row.sinr_db, "dB")} · ${rate(row.rate_mbps)}`;
}

export class NetworkMap {
  #camera = new Camera();
  #layer = new NetworkLayer();
  #canvas = h("canvas", { tabindex: 0, role: "application", "aria-label": HELP, "aria-busy": "true" });
  #tooltip = h("div.tooltip", { hidden: true });
  #scaleBar = h("div.scale-bar");
  #focus = { hovered: null, selected: null, interferers: [], pinned: [] };
  #frameRequested = false;
  #scene;
  /** What was last fitted. It is fitted again when the map changes size, until the user moves the camera. */
  #fitted;

  /** `marked` is a part of the network with a `label`. `pick` gets a receiver or null, and `step` gets 1 or -1. */
  constructor(network, colourings, { marked, pick, step, signal }) {
    this.#scene = { network, marked, colouring: colourings[0], isolated: null, dimmed: false };
    const fit = () => this.fit([...network.places.values()]);
    const zoom = (factor) => () => {
      this.#camera.zoom(factor);
      this.#moved();
    };
    listen(this.#canvas, this.#camera, {
      fit,
      step,
      moved: () => this.#moved(),
      hover: (point, reach_px) => this.#hover(point, reach_px),
      pick: (point, reach_px) => pick(this.#under(point, reach_px)),
    });
    const buttons = h(
      "div.map-buttons",
      button("", "+", zoom(ZOOM_STEP), { "aria-label": "Zoom in", title: "Zoom in (+)" }),
      button("", "−", zoom(1 / ZOOM_STEP), { "aria-label": "Zoom out", title: "Zoom out (−)" }),
      button(".fit", "Fit", fit, { title: "Show the whole network (0)" }),
    );
    const credit = ATTRIBUTION && h("div.attribution", ATTRIBUTION);
    const view = h("div.map-view", this.#canvas, h("p.map-help", HELP), buttons, this.#scaleBar, credit, this.#tooltip);
    const recolour = (choice) => {
      this.#scene = { ...this.#scene, ...choice };
      this.#redraw();
    };
    this.element = h("div.map", view, legend(colourings, this.#scene, recolour));
    const observer = new ResizeObserver(([{ contentRect }]) => this.#resize(contentRect));
    observer.observe(view);
    signal.addEventListener("abort", () => observer.disconnect());
    fit();
  }

  /** Sets any of `selected`, `interferers` and `pinned`. */
  highlight(changes) {
    const dimmed = Boolean(Object.assign(this.#focus, changes).selected);
    if (dimmed !== this.#scene.dimmed) this.#scene = { ...this.#scene, dimmed };
    this.#redraw();
  }

  fit(places, share = 1) {
    this.#fitted = [places, share];
    this.#hover(null);
    this.#camera.fit(places, share);
    this.#redraw();
  }

  /** Brings a link's ends, or a terminal's site, into view. The camera stays if they can already be made out. */
  reveal(places) {
    if (!this.#camera.width) this.#resize(this.#canvas.getBoundingClientRect());
    const [a, b = a] = places.map((place) => this.#camera.toScreen(place));
    const inView = [a, b].every((point) => this.#camera.sees(point, point, -10));
    if (places.length === 1) {
      if (!inView) this.fit([...places, ...places[0].neighbours], 0.4);
    } else if (!inView || Math.hypot(a.x - b.x, a.y - b.y) < LEAST_REVEALED_PX) this.fit(places, 0.4);
  }

  #resize({ width, height }) {
    Object.assign(this.#camera, { width, height });
    if (this.#fitted) this.#camera.fit(...this.#fitted);
    this.#draw();
  }

  #moved() {
    this.#fitted = null;
    this.#hover(null);
    this.#redraw();
  }

  #under(point, radius_px) {
    const { isolated, network } = this.#scene;
    return nearest(this.#camera, (isolated ?? network).receivers, point, radius_px);
  }

  #hover(point, reach_px) {
    const hovered = point && this.#under(point, reach_px);
    this.#tooltip.hidden = !hovered;
    this.#canvas.classList.toggle("pointing", Boolean(hovered));
    if (hovered !== this.#focus.hovered) this.highlight({ hovered });
    if (!hovered) return;
    fill(this.#tooltip, h("b", hovered.id), " ", route(hovered), h("div", describe(hovered)));
    const { offsetWidth, offsetHeight } = this.#tooltip;
    const left = Math.max(0, Math.min(point.x + 12, this.#camera.width - offsetWidth - 4));
    const top = point.y + (point.y + offsetHeight + 20 > this.#camera.height ? -offsetHeight - 10 : 16);
    this.#tooltip.style.translate = `${left}px ${top}px`;
  }

  #redraw() {
    this.#canvas.ariaBusy = "true";
    if (this.#frameRequested) return;
    this.#frameRequested = true;
    requestAnimationFrame(() => {
      this.#frameRequested = false;
      this.#draw();
    });
  }

  #draw() {
    const camera = this.#camera;
    if (!camera.width || !camera.height || !this.#canvas.isConnected) return;
    const finished = this.#layer.advance(camera, this.#scene);
    const context = blank(this.#canvas, camera, { alpha: false });
    drawBackdrop(context, camera, () => this.#redraw());
    this.#layer.flush(context);
    context.globalAlpha = this.#scene.dimmed ? 0.25 : 1;
    this.#layer.draw(context, camera);
    context.globalAlpha = 1;
    drawOverlay(context, camera, { ...this.#scene, ...this.#focus });
    this.#drawScaleBar();
    if (finished) this.#canvas.ariaBusy = "false";
    else this.#redraw();
  }

  #drawScaleBar() {
    const metresPerPx = metresPerUnit(this.#camera) / this.#camera.scale;
    const length_m = roundStep(LEAST_SCALE_BAR_PX * metresPerPx);
    const text = length_m < 1000 ? `${exact(length_m)} m` : `${exact(length_m / 1000)} km`;
    if (this.#scaleBar.textContent !== text) this.#scaleBar.textContent = text;
    this.#scaleBar.style.width = `${Math.round(length_m / metresPerPx)}px`;
  }
}
