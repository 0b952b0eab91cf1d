"""Chromium, for the page's tests, its benchmark and its screenshot."""

import os
import shutil
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
_FLAGS = (
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
)
LAPTOP = {"viewport": {"width": 1440, "height": 860}}
PHONE = {"viewport": {"width": 390, "height": 800}, "is_mobile": True, "has_touch": True}
NO_BROWSER = "no Chromium on PATH; install it, or name one in FAIRHAUL_TEST_CHROMIUM"


def find_chromium():
    return os.environ.get("FAIRHAUL_TEST_CHROMIUM") or next(filter(None, map(shutil.which, _NAMES)), None)


@contextmanager
def chromium():
    """A headless browser that can reach this machine alone."""
    if not (path := find_chromium()):
        raise SystemExit(NO_BROWSER)
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=path, args=_FLAGS) as browser:
        yield browser


def settle(page):
    """Waits until the view has loaded and its map is fully drawn."""
    page.locator("main[aria-busy=false]:not(:has([aria-busy=true]))").wait_for()
