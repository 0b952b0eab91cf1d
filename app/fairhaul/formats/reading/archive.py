"""Zip and gzip files, opened only if their unpacked size is within the limit."""

import gzip
import io
import re
import zipfile
import zlib

from fairhaul.formats import limits
from fairhaul.formats.reading.journal import some_of
from fairhaul.formats.text import refusal
from fairhaul.schema.validation.wording import shown

# zipfile reports a damaged or encrypted archive through all of these.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, OverflowError, RuntimeError)
_ENTRY_SIGNATURE = b"PK\x01\x02"
_TABLE_NAME = re.compile(r".*\.(csv|tsv|txt|dat|xlsx|xls|ods|json|geojson|kmz)", re.IGNORECASE)
_BESIDE_THE_DATA = re.compile(r"__MACOSX/.*|.*/|(.*/)?(\.|~\$)[^/]*|(.*/)?(read_?me|licen[cs]e)(\.\w+)?", re.IGNORECASE)
_CHUNK_BYTES = 2**20


def gunzipped(data: bytes, max_unpacked_bytes: int) -> bytes:
    """A gzip file may misstate its size, so it is measured by unpacking it once without keeping anything."""
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            while stream.tell() <= max_unpacked_bytes and stream.read(_CHUNK_BYTES):
                pass
            if (size := stream.tell()) <= max_unpacked_bytes:
                stream.rewind()
                return stream.read(size)
    except _DAMAGE as error:
        raise refusal(f"the gzip file is damaged or cut short: {error}") from None
    raise refusal(f"the file unpacks to more bytes than it may; the limit is {max_unpacked_bytes:,}")


class Archive:
    def __init__(self, data: bytes, max_unpacked_bytes: int) -> None:
        self.max_unpacked_bytes = max_unpacked_bytes
        if data.count(_ENTRY_SIGNATURE) > limits.MAX_ARCHIVE_MEMBERS:
            raise refusal(f"the zip file has more than {limits.MAX_ARCHIVE_MEMBERS:,} members")
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except _DAMAGE as error:
            raise refusal(f"the zip file is damaged or cut short: {error}") from None
        unpacked_bytes = sum(member.file_size for member in self._zip.infolist())
        if unpacked_bytes > max_unpacked_bytes:
            raise refusal(f"the file unpacks to {unpacked_bytes:,} bytes; the limit is {max_unpacked_bytes:,}")
        self.names = list(dict.fromkeys(self._zip.namelist()))

    def only_table(self) -> str:
        """The name of the one member that could hold a network."""
        files = [name for name in self.names if not _BESIDE_THE_DATA.fullmatch(name)]
        tables = files if len(files) == 1 else [name for name in files if _TABLE_NAME.fullmatch(name)]
        if len(tables) != 1:
            found = f"{len(tables):,}: {some_of(map(shown, tables))}" if tables else "none"
            raise refusal(f"a zip file must hold one table, or be a workbook or a KMZ; this one holds {found}")
        return tables[0]

    def read(self, name: str) -> bytes:
        """A member, never inflated beyond the size that it declares."""
        member = self._zip.getinfo(name)
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise refusal(f"{shown(name)} in the zip file uses compression method {member.compress_type}, not deflate")
        try:
            with self._zip.open(member) as stream:
                return stream.read(member.file_size + 1)
        except _DAMAGE as error:
            raise refusal(f"{shown(name)} in the zip file cannot be unpacked: {error}") from None
