"""Remakes page.png, the README's screenshot. Run it from the repository's root: python -m docs.images.make_page"""

import io
import tempfile
from pathlib import Path

from PIL import Image

from fairhaul import examples
from tests.browser import LAPTOP, chromium, settle
from tests.service_harness import running_server


def main():
    with tempfile.TemporaryDirectory() as folder, running_server(folder) as server, chromium() as browser:
        plan = server.wait_until_ready().plan(examples.load("paper"))
        page = browser.new_page(**LAPTOP, device_scale_factor=2)
        page.goto(f"{server.url}/#/plans/{plan['id']}", wait_until="networkidle")
        settle(page)
        screenshot = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    reduced = screenshot.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=3, dither=Image.Dither.NONE)
    reduced.save(Path(__file__).with_name("page.png"), optimize=True)


if __name__ == "__main__":
    main()
