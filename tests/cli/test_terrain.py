import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import pytest
from typer.testing import CliRunner

from fairhaul.cli import app
from fairhaul.terrain import fetching
from tests.terrain.tiles import gzipped, hgt_bytes, write_tiff

NETWORK = {
    "sites": [{"id": "A", "lat": 50.5, "lon": 10.995}, {"id": "B", "lat": 50.5, "lon": 11.1}],
    "links": [{"id": "L", "a": "A", "b": "B"}],
}
TILE = gzipped(hgt_bytes())
WEST, EAST = "/N50/N50E010.hgt.gz", "/N50/N50E011.hgt.gz"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        answer = self.server.files.get(self.path, 404)
        status, body = (answer, b"") if isinstance(answer, int) else (200, answer)
        self.send_response(status)
        self.send_header("Content-Length", str(len(body) + self.server.withheld_bytes))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def source(monkeypatch):
    """A server on loopback, which also stands in for the default source."""
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.asked, server.withheld_bytes = {WEST: TILE, EAST: TILE}, [], 0
        server.url = f"http://127.0.0.1:{server.server_port}"
        monkeypatch.setattr(fetching, "DEFAULT_SOURCE", f"{server.url}/default")
        monkeypatch.setenv("FAIRHAUL_TERRAIN_SOURCE", server.url)
        monkeypatch.setenv("no_proxy", "*")
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def terrain(folder, *flags):
    return CliRunner().invoke(app, ["terrain", "-", "--to", str(folder), *flags], input=json.dumps(NETWORK))


def files(folder):
    return sorted(path.name for path in folder.iterdir())


def test_it_lists_the_tiles_and_downloads_nothing_unasked(tmp_path, source):
    assert "0 in" in terrain(tmp_path / "new").stdout and files(tmp_path) == []
    (tmp_path / "N50E010.hgt.gz").write_bytes(TILE)
    result = terrain(tmp_path)
    assert "N50E010  present\nN50E011  missing" in result.stdout
    assert (result.exit_code, source.asked) == (0, [])


def test_it_fetches_only_what_is_missing(tmp_path, source):
    folder = tmp_path / "new"
    assert terrain(folder, "--fetch").exit_code == 0
    (folder / "N50E011.hgt.gz").unlink()
    assert "0 missing" in terrain(folder, "--fetch").stdout
    assert (files(folder), source.asked) == (["N50E010.hgt.gz", "N50E011.hgt.gz"], [WEST, EAST, EAST])


def test_the_flag_names_a_source_of_geotiffs_whose_place_is_checked(tmp_path, source):
    write_tiff(tmp_path / "a.tif", np.ones((500, 500), "float32"), 9.999, 51.001, 0.002)
    source.files = {f"/N50_00_{lon}.tif?key=secret": (tmp_path / "a.tif").read_bytes() for lon in ("E010", "E011")}
    result = terrain(tmp_path / "new", "--fetch", "--source", source.url + "/{lat}_00_{lon}.tif?key=secret")
    assert files(tmp_path / "new") == ["N50E010.tif"]
    assert "N50E011 was not fetched: the source sent a tile of another place" in result.stderr
    assert "N50E010  present" in result.stdout and "secret" not in result.output


@pytest.mark.parametrize(
    ("answer", "cause"), [(404, "does not have it"), (500, "status 500"), (b"<html>", "6 bytes")], ids=str
)
def test_a_bad_answer_leaves_no_file_and_the_other_tiles_still_come(tmp_path, source, answer, cause):
    source.files[WEST] = answer
    result = terrain(tmp_path, "--fetch")
    assert (result.exit_code, files(tmp_path)) == (1, ["N50E011.hgt.gz"])
    assert cause in result.stderr and "N50E010  missing" in result.stdout


def test_a_download_that_breaks_off_or_is_too_large_leaves_no_file(tmp_path, source, monkeypatch):
    source.withheld_bytes = 5
    assert "broke off" in terrain(tmp_path, "--fetch").stderr
    monkeypatch.setattr(fetching, "MOST_TILE_BYTES", 100)
    assert "larger than" in terrain(tmp_path, "--fetch").stderr
    assert files(tmp_path) == []


def test_a_source_that_is_down_is_tried_once(tmp_path, source):
    source.shutdown()
    source.server_close()
    result = terrain(tmp_path, "--fetch")
    assert (result.exit_code, result.stderr.count("cannot reach the terrain source")) == (1, 1)


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("tiles/{name}.hgt", "http://"),
        ("URL/{lat}.hgt", "must hold"),
        ("URL/{name}{z}.hgt", "must hold"),
        ("URL/{name}.png", "must end"),
    ],
)
def test_a_source_that_cannot_work_is_refused(tmp_path, source, url, cause):
    result = terrain(tmp_path, "--fetch", "--source", url.replace("URL", source.url))
    assert (result.exit_code, source.asked) == (2, []) and cause in result.stderr


def test_too_many_tiles_are_not_fetched(tmp_path, source):
    result = terrain(tmp_path, "--fetch", "--max-tiles", "1")
    assert (result.exit_code, source.asked) == (2, []) and "2 tiles are missing" in result.stderr


def test_a_damaged_tile_is_named_and_kept(tmp_path):
    (tmp_path / "N50E010.hgt.gz").write_bytes(TILE[:99])
    result = terrain(tmp_path, "--fetch")
    assert result.exit_code == 2 and "N50E010.hgt.gz cannot be used" in result.stderr
    assert (tmp_path / "N50E010.hgt.gz").read_bytes() == TILE[:99]
