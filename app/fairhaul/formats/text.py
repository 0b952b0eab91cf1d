"""Bytes as text, whatever the program that saved them."""

import codecs
import re
import unicodedata
from itertools import pairwise
from typing import NamedTuple

from fairhaul.errors import Fault, InvalidInputError
from fairhaul.schema.validation.wording import shown

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LATIN_CODE_PAGES = ("cp1252", "cp1250", "cp850", "mac_roman")
_OTHER_CODE_PAGES = ["cp1251", "koi8_r", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp950", "cp949"]
_XML_DECLARATION = re.compile(rb"\s*<\?xml[^>]{0,100}?encoding\s*=\s*[\"']([\w.-]{1,40})[\"']")
_FOREIGN_WORD = re.compile(rb"[A-Za-z0-9]{0,30}[\x80-\xff][0-9@-\xff]{0,60}+")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_SAMPLE_CHARACTERS = 10_000
_SAMPLE_BYTES = 1_000_000
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff\u00ad]")
_SPACE = re.compile("[\x00-\x1f\x7f\u00a0\u2007\u202f]+")


class Decoded(NamedTuple):
    text: str
    encoding: str
    doubt: str | None = None
    """Set when the encoding is a guess."""


def refusal(detail: str, pointer: str = "") -> InvalidInputError:
    """The error for a file with one fault."""
    return InvalidInputError([Fault(pointer, detail)])


def tidy(text: str) -> str:
    """Text as it looks: composed accents, plain spaces, nothing invisible and no padding."""
    if text.isascii() and text.isprintable():
        return text.strip()
    return _SPACE.sub(" ", _INVISIBLE.sub("", unicodedata.normalize("NFC", text))).strip()


def decode(data: bytes, encoding: str | None = None) -> Decoded:
    """Trusts a byte-order mark, then `encoding`, then UTF-8, then an XML declaration, and only then guesses."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    known = marked or encoding or _unmarked_utf16(data)
    decoded = Decoded(_decode_as(data, known), known) if known else _detect(data)
    text = decoded.text.lstrip("\ufeff").rstrip("\x00\x1a")
    if len(_CONTROL.findall(text[:_SAMPLE_CHARACTERS])) > max(4, min(len(text), _SAMPLE_CHARACTERS) / 100):
        raise refusal("the file holds binary data, in no format that fairhaul reads")
    if not text.strip():
        raise refusal("the file is empty")
    return decoded._replace(text=text)


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        if codecs.lookup(encoding).name in ("punycode", "idna", "unicode-escape", "raw-unicode-escape", "utf-7"):
            raise LookupError(encoding)
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        culprit = data[error.start : error.start + 1].hex()
        raise refusal(f"the file is not {encoding} text: see byte 0x{culprit} on line {line}") from None
    except (LookupError, ValueError):
        raise refusal(f"{shown(encoding)} is not a text encoding; try cp1252 or utf-8", "/encoding") from None


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:400]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[0::2])):
        if high_bytes.count(0) > len(head) / 4:
            return encoding
    return None


def _detect(data: bytes) -> Decoded:
    try:
        return Decoded(data.decode(), "utf-8")
    except UnicodeDecodeError as error:
        first_stray = error.start
    declared = _XML_DECLARATION.match(data)
    if declared:
        return Decoded(_decode_as(data, declared[1].decode()), declared[1].decode().lower())
    start = max(0, first_stray - _SAMPLE_BYTES // 2)
    words = list(dict.fromkeys(_FOREIGN_WORD.findall(data, start, start + _SAMPLE_BYTES)))[:500]
    if 2 * sum("\ufffd" not in word.decode(errors="replace") for word in words) >= len(words):
        return _mixed(data, first_stray)
    encoding = _code_page(words)
    examples = ", ".join(shown(word.decode(encoding, "replace")) for word in words[:3])
    doubt = f"The file is not UTF-8 and was read as {encoding}, which gives {examples}. If that is wrong, set encoding."
    return Decoded(_decode_as(data, encoding), encoding, doubt)


def _mixed(data: bytes, first_stray: int) -> Decoded:
    """UTF-8 into which some text was pasted from Windows."""
    strays = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}
    line = data.count(b"\n", 0, first_stray) + 1
    doubt = f"The file is UTF-8 but for some bytes, the first on line {line}; those were read as cp1252."
    return Decoded(data.decode(errors="surrogateescape").translate(strays), "utf-8", doubt)


def _code_page(words: list[bytes]) -> str:
    """Statistical detectors fail on a few Latin place names among numbers, so they judge other scripts only."""
    sample = b" ".join(words)
    if sum(bool(re.search(rb"[\x80-\xff]{3}|(?:[\x81-\x9f][@-\xfc]){3}", word)) for word in words) > len(words) / 4:
        from charset_normalizer import from_bytes

        if best := from_bytes(sample, cp_isolation=_OTHER_CODE_PAGES).best():
            return best.encoding
    return min(_LATIN_CODE_PAGES, key=lambda page: _oddness(sample.decode(page, "replace")))


def _oddness(text: str) -> int:
    """How many characters a place name or a coordinate would hardly hold."""
    odd_symbols = sum(not (char.isascii() or char.isalpha() or char in "°’–\u00a0") for char in text)
    odd_letters = sum(char in "ƒˆµª" for char in text)
    capitals_within = sum(a.islower() and b.isupper() for a, b in pairwise(text))
    return odd_symbols + odd_letters + capitals_within + 100 * text.count("\ufffd")
