"""Downloads tiles from the source that the administrator names."""

from pathlib import Path
from urllib.parse import urlsplit
from uuid import uuid4

import httpx

from fairhaul.errors import TerrainError
from fairhaul.terrain.area import Area, Cell
from fairhaul.terrain.folder import missing_cells, open_tile
from fairhaul.terrain.tile import TileError, Window

DEFAULT_SOURCE = "https://s3.amazonaws.com/elevation-tiles-prod/skadi"
"""Terrain Tiles on AWS: the whole world at 1″, the sea floor included."""
DEFAULT_CREDIT = "Credit these tiles' sources: see https://github.com/tilezen/joerd/blob/master/docs/attribution.md"
MOST_TILE_BYTES = 256 * 2**20
"""Several times the largest tile of one degree that the public sources have."""

_USUAL_LAYOUT = "/{lat}/{name}.hgt.gz"
_ENDINGS = (".hgt", ".hgt.gz", ".hgt.zip", ".zip", ".tif", ".tiff")
_TIMEOUT_S = 60.0
_CHECKED_SIDE = 3601


class AbsentTileError(TileError):
    """The source has no such tile. Most sources have none for open sea."""


class TileSource:
    """A URL in which {name} stands for N57E011, {lat} for N57 and {lon} for E011.

    One with none of these is a folder that holds N57/N57E011.hgt.gz. Messages leave out the URL, which may hold a key.
    """

    def __init__(self, url: str) -> None:
        try:
            parts = urlsplit(url.strip())
            if "{" not in url:
                parts = parts._replace(path=parts.path.rstrip("/") + _USUAL_LAYOUT)
            self._template = parts.geturl()
            example = httpx.URL(self._url("N00E000"))
        except (ValueError, httpx.InvalidURL):
            raise TerrainError("the terrain source is not a valid URL") from None
        if example.scheme not in ("http", "https") or not example.host:
            raise TerrainError("the terrain source must be a URL that starts with http:// or https://")
        if "{" in self._url("N00E000") or not ("{name}" in self._template or ("{lat}" in url and "{lon}" in url)):
            raise TerrainError("the terrain source must hold {name}, or both {lat} and {lon}, and no other braces")
        self.host = example.host
        self._ending = next((ending for ending in _ENDINGS if example.path.lower().endswith(ending)), "")
        if not self._ending:
            raise TerrainError(f"the terrain source must end in one of {', '.join(_ENDINGS)}")

    def fetch(self, cell: Cell, folder: Path) -> Path:
        """The tile appears in the folder only once it is whole and has been read. No file is replaced.

        Raises `TileError` for a fault of this tile, and `TerrainError` for one that the next would meet too.
        """
        target = folder / (cell.name + self._ending)
        if target.exists():
            raise TileError(target.name, "it does not cover its square; remove it to fetch it again")
        partial = folder / f".{uuid4().hex}.part"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            try:
                self._download(cell.name, partial)
                _check(partial, target.name, cell)
                return partial.replace(target)
            finally:
                partial.unlink(missing_ok=True)
        except OSError as error:
            raise TerrainError(f"cannot write to {folder}: {error.strerror}") from None

    def _url(self, name: str) -> str:
        return self._template.replace("{name}", name).replace("{lat}", name[:3]).replace("{lon}", name[3:])

    def _download(self, name: str, path: Path) -> None:
        try:
            with httpx.stream("GET", self._url(name), timeout=_TIMEOUT_S, follow_redirects=True) as response:
                if response.status_code == httpx.codes.NOT_FOUND:
                    raise AbsentTileError(name, f"{self.host} does not have it")
                if response.status_code != httpx.codes.OK:
                    raise TileError(name, f"{self.host} answered with status {response.status_code}")
                with path.open("wb") as file:
                    for chunk in response.iter_bytes():
                        file.write(chunk)
                        if file.tell() > MOST_TILE_BYTES:
                            raise TileError(name, f"it is larger than {MOST_TILE_BYTES / 2**20:g} MB")
        except (httpx.ConnectError, httpx.ConnectTimeout, httpx.ProxyError) as error:
            raise TerrainError(f"cannot reach the terrain source {self.host}: {error}") from None
        except httpx.HTTPError as error:
            raise TileError(name, f"its download from {self.host} broke off ({type(error).__name__})") from None


def _check(path: Path, name: str, cell: Cell) -> None:
    tile = open_tile(path, name)
    if tile is None or missing_cells([tile], Area(cell.needed.west_deg, (cell.whole,))):
        raise TileError(name, "the source sent a tile of another place")
    tile.read(Window(0, 0, tile.rows, tile.columns), (min(tile.rows, _CHECKED_SIDE), min(tile.columns, _CHECKED_SIDE)))
