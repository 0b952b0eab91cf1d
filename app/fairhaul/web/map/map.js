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
import { nearest, nearestSite } from "./picking.js";
import { Relief } from "./relief.js";

const HELP = "Map. Arrow keys pan, plus and minus zoom, 0 shows everything, N and P step through the links.";
const LEAST_SCALE_BAR_PX = 50;
const LEAST_REVEALED_PX = 45;
/** A site is a point, and so harder to hit than a line. */
const SITE_REACH = 2;

function describe({ row, length_m }) {
  if (!row) return length_m && distance(length_m);
  const degraded = !row.clear && `degraded by ${measure(row.degradation_db, "dB")}`;
  const channel = `${row.carrier ? "Carrier " : ""}${channelName(row)}`;
  return [channel, degraded, `SINR ${measure(row.sinr_db, "dB")}`, rate(row.rate_mbps)].filter(Boolean).join(" · ");
}

export class NetworkMap {
  #camera = new Camera();
  #layer = new NetworkLayer();
  #canvas = h("canvas", { tabindex: 0, role: "application", "aria-label": HELP, "aria-busy": "true" });
  #tooltip = h("div.tooltip", { hidden: true });
  #scaleBar = h("div.scale-bar");
  #prompt = h("div.map-prompt", { hidden: true, role: "status" });
  #focus = {
    hovered: null,
    hoveredSite: null,
    selected: null,
    interferers: [],
    pinned: [],
    spotlight: null,
    draft: [],
  };
  #pickSite = null;
  #frameRequested = false;
  #scene;
  #relief;
  /** What was last fitted. It is fitted again when the map changes size, until the user moves the camera. */
  #fitted;

  /** `marked` is a part of the network with a `label`. `pick` gets a receiver or null, and `step` gets 1 or -1. */
  constructor(network, colourings, { marked, pick, step, signal }) {
    this.#scene = { network, marked, colouring: colourings[0], isolated: null, dimmed: false };
    this.#relief = network.plan?.terrain && new Relief(() => this.#redraw(), signal);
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
      pick: (point, reach_px) => {
        if (!this.#pickSite) return pick(this.#under(point, reach_px));
        const site = this.#siteUnder(point, reach_px);
        if (site) this.#pickSite(site);
      },
    });
    const buttons = h(
      "div.map-buttons",
      button("", "+", zoom(ZOOM_STEP), { "aria-label": "Zoom in", title: "Zoom in (+)" }),
      button("", "−", zoom(1 / ZOOM_STEP), { "aria-label": "Zoom out", title: "Zoom out (−)" }),
      button(".fit", "Fit", fit, { title: "Show the whole network (0)" }),
    );
    const credit = ATTRIBUTION && h("div.attribution", ATTRIBUTION);
    const notes = [this.#scaleBar, credit, this.#prompt, this.#tooltip];
    const view = h("div.map-view", this.#canvas, h("p.map-help", HELP), buttons, notes);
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

  /** With `{prompt, pick}`, clicks give sites to `pick`. With null they select receivers again. */
  askForSite(request) {
    this.#pickSite = request?.pick ?? null;
    fill(this.#prompt, request?.prompt).hidden = !request?.prompt;
    const pickingSites = Boolean(request);
    if (pickingSites !== Boolean(this.#scene.pickingSites)) this.#scene = { ...this.#scene, pickingSites };
    this.#redraw();
  }

  /** Sets any of `selected`, `interferers`, `pinned`, `spotlight` (a part) and `draft` (the sites of a new hop). */
  highlight(changes) {
    const { selected, spotlight } = Object.assign(this.#focus, changes);
    const dimmed = Boolean(selected || spotlight);
    if (dimmed !== this.#scene.dimmed) this.#scene = { ...this.#scene, dimmed };
    this.#redraw();
  }

  fit(places, share = 1) {
    this.#fitted = [places, share];
    this.#hover(null);
    this.#camera.fit(places, share);
    this.#redraw();
  }

  /** Brings a link's ends or a terminal's site, and any further places, into view.
   * The camera stays if they can already be made out. */
  reveal(places) {
    if (!this.#camera.width) this.#resize(this.#canvas.getBoundingClientRect());
    const points = places.map((place) => this.#camera.toScreen(place));
    const [a, b] = points;
    const inView = points.every((point) => this.#camera.sees(point, point, -10));
    if (places.length === 1) {
      if (!inView) this.fit([...places, ...places[0].neighbours], 0.4);
    } else if (!inView || Math.hypot(a.x - b.x, a.y - b.y) < LEAST_REVEALED_PX)
      this.fit(places, places.length > 2 ? 0.75 : 0.4);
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

  #siteUnder(point, reach_px) {
    return nearestSite(this.#camera, this.#scene.network.places.values(), point, SITE_REACH * reach_px);
  }

  #hover(point, reach_px) {
    const hoveredSite = point && this.#pickSite && this.#siteUnder(point, reach_px);
    const hovered = point && !this.#pickSite ? this.#under(point, reach_px) : null;
    const found = hovered ?? hoveredSite;
    this.#tooltip.hidden = !found;
    this.#canvas.classList.toggle("pointing", Boolean(found));
    if (found !== (this.#focus.hovered ?? this.#focus.hoveredSite)) this.highlight({ hovered, hoveredSite });
    if (!found) return;
    fill(this.#tooltip, h("b", found.id), hovered && [" ", route(hovered), h("div", describe(hovered))]);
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
    this.#relief?.draw(context, camera);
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
