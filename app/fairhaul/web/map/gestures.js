// Turns mouse, touch and keys into camera moves, hovers and picks.

const DRAG_THRESHOLD_PX = 5;
const KEY_STEP_PX = 80;
export const ZOOM_STEP = 1.6;

const reachPx = (event) => (event.pointerType === "touch" ? 18 : 8);

function pinchOf(pointers) {
  const [a, b = a] = pointers.values();
  return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, spread: Math.hypot(a.x - b.x, a.y - b.y) };
}

function listenToPointers(canvas, camera, { moved, hover, pick }) {
  const pointers = new Map();
  let travel_px = 0;
  const at = (event) => ({ x: event.offsetX, y: event.offsetY });

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    travel_px = pointers.size ? Infinity : 0;
    pointers.set(event.pointerId, at(event));
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!pointers.has(event.pointerId)) return hover(at(event), reachPx(event));
    const before = pinchOf(pointers);
    const after = pinchOf(pointers.set(event.pointerId, at(event)));
    travel_px += Math.hypot(after.x - before.x, after.y - before.y);
    camera.pan(after.x - before.x, after.y - before.y);
    if (before.spread && after.spread) camera.zoom(after.spread / before.spread, after);
    moved();
  });
  canvas.addEventListener("pointerup", (event) => {
    if (!pointers.delete(event.pointerId) || travel_px >= DRAG_THRESHOLD_PX) return;
    pick(at(event), reachPx(event));
    hover(at(event), reachPx(event));
  });
  canvas.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  canvas.addEventListener("pointerleave", (event) => event.pointerType !== "touch" && hover(null));
  canvas.addEventListener("dblclick", (event) => {
    camera.zoom(ZOOM_STEP ** 2, at(event));
    moved();
  });
  const wheel = (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    // A trackpad's pinch arrives as a wheel with the control key, in much smaller steps.
    camera.zoom(2 ** (-pixels / (event.ctrlKey ? 100 : 300)), at(event));
    moved();
  };
  canvas.addEventListener("wheel", wheel, { passive: false });
}

function listenToKeys(canvas, camera, { moved, fit, step }) {
  const move = (change) => () => {
    change();
    moved();
  };
  const keys = {
    ArrowLeft: move(() => camera.pan(KEY_STEP_PX, 0)),
    ArrowRight: move(() => camera.pan(-KEY_STEP_PX, 0)),
    ArrowUp: move(() => camera.pan(0, KEY_STEP_PX)),
    ArrowDown: move(() => camera.pan(0, -KEY_STEP_PX)),
    "+": move(() => camera.zoom(ZOOM_STEP)),
    "=": move(() => camera.zoom(ZOOM_STEP)),
    "-": move(() => camera.zoom(1 / ZOOM_STEP)),
    0: fit,
    n: () => step(1),
    p: () => step(-1),
  };
  canvas.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || !Object.hasOwn(keys, event.key)) return;
    event.preventDefault();
    keys[event.key]();
  });
}

export function listen(canvas, camera, actions) {
  listenToPointers(canvas, camera, actions);
  listenToKeys(canvas, camera, actions);
}
