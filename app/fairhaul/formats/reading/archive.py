"""Zip files, opened only if their unpacked size is within the limit."""

import io
import zipfile
import zlib

from fairhaul.formats import limits
from fairhaul.formats.text import refusal
from fairhaul.schema.validation.wording import shown

# zipfile reports a damaged or encrypted archive through all of these.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, OverflowError, RuntimeError)
_ENTRY_SIGNATURE = b"PK\x01\x02"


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
