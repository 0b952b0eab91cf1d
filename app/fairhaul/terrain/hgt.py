"""SRTM's format: one degree square of big-endian 16-bit metres from the north-west corner, plain, in zip or in gzip."""

import gzip
import re
import zipfile
import zlib
from functools import cached_property
from pathlib import Path

import numpy as np

from fairhaul.radio.arrays import Floats, Singles
from fairhaul.terrain.area import Box
from fairhaul.terrain.tile import METRES_PER_DEGREE, Tile, TileError, Window

CORNER = re.compile(r"([NS])(\d\d)([EW])(\d{3})", re.IGNORECASE)
ZIP_MAGIC, GZIP_MAGIC = b"PK", b"\x1f\x8b"
SEA_ENDING = ".sea.hgt.gz"
"""Of a tile of zeros that stands in for one that the source lacks."""
_SIDES = {2 * side * side: side for side in (1201, 3601)}
"""The samples to a side, by the size in bytes."""
_VOID = -32768
_UNREADABLE = (OSError, EOFError, RuntimeError, ValueError, zipfile.BadZipFile, zlib.error)


def sea_tile_bytes() -> bytes:
    return gzip.compress(bytes(min(_SIDES)))


class HgtTile(Tile):
    """Its name gives its place, so the file is not opened unless it is needed."""

    follows_degrees = True

    def __init__(self, path: Path, name: str) -> None:
        self.path, self.name = path, name
        corner = CORNER.search(Path(name).name.upper())
        if corner is None:
            raise TileError(name, "its name must give its south-west corner, as in N57E011.hgt")
        self._corner = corner[0]
        south = int(corner[2]) * (-1 if corner[1] == "S" else 1)
        west = int(corner[4]) * (-1 if corner[3] == "W" else 1)
        self.box = Box(south, south + 1, west, west + 1)

    @cached_property
    def rows(self) -> int:  # type: ignore[override]
        return _SIDES[len(self._contents())]

    @property
    def columns(self) -> int:  # type: ignore[override]
        return self.rows

    @property
    def spacing_m(self) -> float:  # type: ignore[override]
        return METRES_PER_DEGREE / (self.rows - 1)

    def grid_position(self, lat_deg: Floats, lon_deg: Floats) -> tuple[Floats, Floats]:
        return (self.box.north_deg - lat_deg) * (self.rows - 1), (lon_deg - self.box.west_deg) * (self.rows - 1)

    def place(self, row: Floats, column: Floats) -> tuple[Floats, Floats]:
        return self.box.north_deg - row / (self.rows - 1), self.box.west_deg + column / (self.rows - 1)

    def _read(self, window: Window, shape: tuple[int, int]) -> Singles:
        contents = self._contents()
        if _SIDES[len(contents)] != self.rows:
            raise TileError(self.name, "it changed while it was read")
        rows = window.first_row + ((np.arange(shape[0]) + 0.5) * window.rows / shape[0]).astype(int)
        columns = window.first_column + ((np.arange(shape[1]) + 0.5) * window.columns / shape[1]).astype(int)
        samples = np.frombuffer(contents, ">i2").reshape(self.rows, self.rows)[rows].take(columns, axis=1)
        return np.where(samples == _VOID, np.float32("nan"), samples.astype(np.float32))

    def _contents(self) -> bytes:
        try:
            contents = self._unpacked(max(_SIDES) + 1)
        except _UNREADABLE as error:
            raise TileError(self.name, f"it cannot be read ({getattr(error, 'strerror', None) or error})") from None
        if len(contents) > max(_SIDES):
            raise TileError(self.name, "it is larger than a tile of 3601 × 3601 samples")
        if len(contents) not in _SIDES:
            raise TileError(self.name, f"its {len(contents):,} bytes are not a square of 1201 or 3601 samples")
        return contents

    def _unpacked(self, most_bytes: int) -> bytes:
        """Goes by the content, since browsers and servers may unpack a file and keep its name."""
        with self.path.open("rb") as file:
            magic = file.read(2)
            file.seek(0)
            if magic == GZIP_MAGIC and not (self.path.stat().st_size in _SIDES and self.name.lower().endswith(".hgt")):
                return gzip.GzipFile(fileobj=file).read(most_bytes)
            if magic != ZIP_MAGIC:
                return file.read(most_bytes)
            with zipfile.ZipFile(file) as archive, archive.open(self._member(archive)) as member:
                return member.read(most_bytes)

    def _member(self, archive: zipfile.ZipFile) -> zipfile.ZipInfo:
        for member in archive.infolist():
            name = Path(member.filename).name.upper()
            if name.endswith(".HGT") and self._corner in name and not name.startswith("."):
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    # Python unpacks the other methods with no limit on their size.
                    raise TileError(self.name, "only zip's usual compression, deflate, is read; unpack it")
                return member
        raise TileError(self.name, f"it holds no {self._corner}.hgt")
