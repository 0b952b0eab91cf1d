"""What can be shown of the image and the Compose file without a container."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path
from shutil import which

import pytest

from fairhaul.managers.simulator.loopback import Reply, serving

ROOT = Path(__file__).parents[1]
IN_THE_BASE_IMAGE = ("ld-linux", "libc.", "libdl.", "libgcc_s.", "libm.", "libpthread.", "libresolv.", "librt.")
IN_THE_BASE_IMAGE += ("libstdc++.", "libutil.", "libz.")
DEBIAN_PACKAGES = {"libexpat.so.1": "libexpat1"}
LIST_LOADED_FILES = """
import matplotlib.backends.backend_agg, numba, ortools.sat.python.cp_model, psycopg, pyproj, python_calamine, rasterio
import fairhaul.api.server
print(open("/proc/self/maps").read())
"""


@pytest.mark.skipif(sys.platform != "linux" or not which("readelf"), reason="needs Linux and readelf")
def test_the_image_has_every_system_library_that_the_wheels_load():
    maps = subprocess.run([sys.executable, "-c", LIST_LOADED_FILES], check=True, capture_output=True, text=True).stdout
    loaded = {Path(name) for name in re.findall(r"/\S+/site-packages/\S+\.so\S*", maps)}
    headers = subprocess.run(["readelf", "--dynamic", *loaded], check=True, capture_output=True, text=True).stdout
    needed, brought = (set(re.findall(rf"\({tag}\).*\[(.+)\]", headers)) for tag in ("NEEDED", "SONAME"))
    lacking = {
        name for name in needed - brought - {file.name for file in loaded} if not name.startswith(IN_THE_BASE_IMAGE)
    }
    installed = re.search(r"apt-get install (.*?) &&", (ROOT / "Dockerfile").read_text())[1].split()
    assert "libc.so.6" in needed
    assert [name for name in lacking if DEBIAN_PACKAGES.get(name) not in installed] == []


@pytest.mark.parametrize(("file", "port"), [("Dockerfile", "8000"), ("docker-compose.yml", "9100")])
@pytest.mark.parametrize(("status", "exit_code"), [(200, 0), (503, 1)])
def test_a_health_check_follows_the_service_and_not_a_proxy(file, port, status, exit_code):
    program = json.loads(re.search(r'\[[^\[]*"python", "-c".*\]', (ROOT / file).read_text())[0])[-1]
    with serving(lambda _: Reply(status)) as url, serving(lambda _: Reply(200 if exit_code else 503)) as proxy:
        command = [sys.executable, "-c", program.replace(port, url.rpartition(":")[2])]
        environment = os.environ | {"http_proxy": proxy, "no_proxy": "", "NO_PROXY": ""}
        assert subprocess.run(command, env=environment, capture_output=True).returncode == exit_code


def test_the_manuals_env_file_has_each_value_in_single_quotes_which_compose_takes_literally():
    lines = re.search(r"```dotenv\n(.*?)```", (ROOT / "docs" / "deployment.md").read_text(), re.DOTALL)[1].splitlines()
    values = dict(re.fullmatch(r"(\w+)='([^']*)'", line).groups() for line in lines)
    assert list(json.loads(values["FAIRHAUL_MANAGERS"])) == ["core"]
    assert "$" in values["FAIRHAUL_MANAGERS__CORE__TOKEN"]
