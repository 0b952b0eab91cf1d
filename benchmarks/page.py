"""How smooth the page is, in headless Chromium without a GPU, at 1,000 and 10,000 directed links.

Each gesture is 120 real mouse events on a 1440 × 860 window. A frame time is the interval between animation frames,
so 16.7 ms is the best there is. The work is the processor time of the page's main thread, over the frames. It
includes rasterising the map, and depends far less on what else the machine is doing.
"""

import math
import tempfile
import time

import numpy as np

from benchmarks.regions import region
from tests.browser import LAPTOP, chromium, settle
from tests.service_harness import running_server

SIZES = (1_000, 10_000)
EVENTS = 120
RECORD_FRAMES = """() => {
  const times = [];
  let request = requestAnimationFrame(function tick(time) {
    times.push(time);
    request = requestAnimationFrame(tick);
  });
  return () => (cancelAnimationFrame(request), times);
}"""


def move_to_middle(page, selector):
    box = page.locator(selector).bounding_box()
    middle = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(*middle)
    return middle


def hover(page):
    x, y = move_to_middle(page, "canvas")
    for step in range(EVENTS):
        page.mouse.move(x + 90 * math.sin(step / 10), y + 60 * math.sin(step / 7))


def pan(page):
    move_to_middle(page, "canvas")
    page.mouse.down()
    hover(page)
    page.mouse.up()


def zoom(page):
    move_to_middle(page, "canvas")
    for step in range(EVENTS):
        page.mouse.wheel(0, -25 if step < EVENTS / 2 else 25)


def scroll_the_table(page):
    move_to_middle(page, ".grid-rows")
    for _ in range(EVENTS):
        page.mouse.wheel(0, 120)


class Meter:
    """The processor time of a page's main thread."""

    def __init__(self, page):
        self._session = page.context.new_cdp_session(page)
        self._session.send("Performance.enable", {"timeDomain": "threadTicks"})

    def read_ms(self):
        metrics = self._session.send("Performance.getMetrics")["metrics"]
        return 1000 * next(metric["value"] for metric in metrics if metric["name"] == "ThreadTime")


def measure(page, meter, gesture):
    stop, before_ms = page.evaluate_handle(RECORD_FRAMES), meter.read_ms()
    gesture(page)
    work_ms = meter.read_ms() - before_ms
    frames_ms = np.diff(stop.evaluate("(stop) => stop()"))
    page.get_by_role("button", name="Fit", exact=True).click()
    settle(page)
    return np.median(frames_ms), np.percentile(frames_ms, 95), work_ms / len(frames_ms)


def report(browser, server, size):
    plan = server.plan({"topology": region(size), "parameters": {"effort": 0.05}})
    assert len(plan["links"]) == size, plan["error"]
    with browser.new_page(**LAPTOP) as page:
        started_s = time.perf_counter()
        page.goto(f"{server.url}/#/plans/{plan['id']}")
        settle(page)
        opened_s, meter = time.perf_counter() - started_s, Meter(page)
        for gesture in (pan, zoom, hover, scroll_the_table):
            cells = " | ".join(f"{figure:.1f} ms" for figure in measure(page, meter, gesture))
            print(f"| {size:,} | {gesture.__name__.replace('_', ' ')} | {cells} |", flush=True)
    return opened_s


def main():
    print("| Directed links | Gesture | Frame, median | Frame, 95th percentile | Work in a frame |")
    print("|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder, running_server(folder) as server, chromium() as browser:
        opened = [f"{report(browser, server, size):.1f} s at {size:,} links" for size in SIZES]
    print(f"\nFrom the plan's URL to its finished map: {', '.join(opened)}.")


if __name__ == "__main__":
    main()
