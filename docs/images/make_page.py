"""Remakes page.png, the README's screenshot. Run it from the repository's root: python -m docs.images.make_page"""

import io
import tempfile
from pathlib import Path

from PIL import Image

from tests.browser import LAPTOP, chromium, settle
from tests.service_harness import running_server

NETWORK = Path(__file__).parents[2] / "examples" / "live.csv"


def main():
    with tempfile.TemporaryDirectory() as folder, running_server(folder) as server, chromium() as browser:
        page = browser.new_page(**LAPTOP, device_scale_factor=2)
        page.goto(server.wait_until_ready().url)
        page.locator("main input[type=file]").set_input_files(NETWORK)
        page.get_by_role("region", name="Latest plans").get_by_text("Audit").wait_for()
        page.mouse.move(0, 0)
        settle(page)
        screenshot = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    reduced = screenshot.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=3, dither=Image.Dither.NONE)
    reduced.save(Path(__file__).with_name("page.png"), optimize=True)


if __name__ == "__main__":
    main()
