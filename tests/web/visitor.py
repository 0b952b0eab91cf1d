"""Someone who uses the page, and the networks that they bring."""

import io
import json
from urllib.parse import urlsplit

import numpy as np
from PIL import Image, ImageColor

from tests.browser import settle

PATIENCE_MS = 60_000
_GO = "async (route) => (await import('./static/lib/router.js')).go(route)"
_REPORT_VIOLATIONS = (
    "addEventListener('securitypolicyviolation', (event) => console.error(`CSP: ${event.violatedDirective}`))"
)


def star(name="star", hub="Hub"):
    """Four hops from a hub, which therefore lies in the middle of the map. The first runs due east."""
    ends = {"East": (50, 8.04), "North": (50.015, 8), "West": (50, 7.96), "South": (49.985, 8)}
    sites = [{"id": site, "lat": lat, "lon": lon} for site, (lat, lon) in {hub: (50, 8), **ends}.items()]
    return {"name": name, "sites": sites, "links": [{"id": f"to {end}", "a": hub, "b": end} for end in ends]}


def star_request(carriers=3, **parameters):
    topology = star() | {"satellite_terminals": [{"id": "Dish", "site": "North"}]}
    return {"topology": topology, "parameters": {"carriers": {"count": carriers}, "tolerance_db": 0, **parameters}}


def number(text):
    """Reads a figure as the page prints it."""
    return float(text.split("\u00a0")[0].split(" ")[0].replace("\u202f", "").replace("−", "-"))


def row_of(plan, link, sender):
    return next(row for row in plan["links"] if (row["link"], row["from"]) == (link, sender))


class Visitor:
    """A tab. Each `with` block checks that nothing was logged as an error, and that no other origin was asked.

    A test that expects refusals names their statuses in `refusals`, since the browser logs each.
    """

    def __init__(self, context, server, origins=()):
        self.server, self.page, self.refusals = server, context.new_page(), set()
        self._errors, self._origins, self._asked = [], {server.url, *origins}, set()
        self.page.set_default_timeout(PATIENCE_MS)
        self.page.add_init_script(_REPORT_VIOLATIONS)
        self.page.on("console", lambda message: message.type == "error" and self._errors.append(message.text))
        self.page.on("pageerror", lambda error: self._errors.append(error.stack))
        self.page.on("request", lambda request: self._asked.add(request.url.removeprefix("blob:")))

    def __enter__(self):
        self.refusals, self._errors, self._asked = set(), [], set()
        return self

    def __exit__(self, *_):
        self.page.unroute_all()
        self.page.mouse.move(0, 0)
        expected = [f"status of {status}" if isinstance(status, int) else status for status in self.refusals]
        assert [error for error in self._errors if not any(text in error for text in expected)] == []
        assert {f"http://{urlsplit(url).netloc}" for url in self._asked} <= self._origins

    def open(self, route="/"):
        if self.page.url == "about:blank":
            self.page.goto(f"{self.server.url}/#{route}")
            settle(self.page)
        else:
            self.changing_view(lambda: self.page.evaluate(_GO, route))

    def open_plan(self, plan):
        self.open(f"/plans/{plan['id']}")

    def upload(self, name, content):
        text = content if isinstance(content, str) else json.dumps(content)
        self.open()
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": text.encode()}
        self.changing_view(lambda: self.page.locator("main input[type=file]").set_input_files(file))

    def changing_view(self, action):
        """Does something that replaces the view, and waits for the new one."""
        old = self.page.locator("main > *").first.element_handle()
        action()
        self.page.wait_for_function("(old) => !old.isConnected", arg=old)
        settle(self.page)

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def field(self, label):
        return self.page.get_by_label(label, exact=True)

    def section(self, name):
        return self.page.get_by_role("region", name=name, exact=True)

    def press(self, name):
        """Presses a button that leads to another view."""
        self.changing_view(self.button(name).click)

    def plan(self, name="Plan"):
        """Presses a button that plans, waits for the outcome, and returns the plan as the API gives it."""
        self.press(name)
        self.page.locator(".workspace").wait_for()
        settle(self.page)
        return self.server.get(f"/v1/plans/{self.plan_id}")

    @property
    def plan_id(self):
        return self.page.url.split("#/plans/")[1].split("?")[0]

    def column(self, title):
        """The cells in sight under a heading of the link table."""
        titles = self.page.locator("[role=grid] th").all_text_contents()
        index = next(index for index, text in enumerate(titles) if text.startswith(title))
        return self.page.locator(f"[role=grid] tr[aria-selected] td:nth-child({index + 1})").all_text_contents()

    def fact(self, name, within="main"):
        return self.page.locator(f"{within} dl > div:has(> dt:text-is('{name}')) dd").last.text_content()

    def download(self, action):
        with self.page.expect_download() as started:
            action()
        return started.value.suggested_filename, started.value.path().read_bytes()

    def map_point(self, right_px=0, down_px=0):
        """A point of the window, from the middle of the map."""
        box = self.page.locator("canvas").bounding_box()
        return box["x"] + box["width"] / 2 + right_px, box["y"] + box["height"] / 2 + down_px

    def map_pixels(self):
        settle(self.page)
        return np.asarray(Image.open(io.BytesIO(self.page.locator("canvas").screenshot())).convert("RGB"), dtype=int)

    def where(self, colour):
        """The columns and rows of the map's pixels that have a colour."""
        rows, columns = np.nonzero((self.map_pixels() == ImageColor.getrgb(colour)).all(axis=2))
        return columns, rows
