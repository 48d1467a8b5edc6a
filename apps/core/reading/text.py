import codecs
import re
from typing import NamedTuple

from apps.core.errors import Invalid
from apps.core.reading.encodings import guess_encoding

# UTF-32's mark starts with UTF-16's, so it comes first.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


class Decoded(NamedTuple):
    #: Without a byte-order mark, and with "\n" ending its lines.
    text: str
    encoding: str
    guessed: bool = False


def decode_text(raw: bytes) -> Decoded:
    text, encoding, guessed = _decode(raw)
    text = text.lstrip("\ufeff").rstrip("\0").removesuffix("\x1a")  # Old programs pad or mark the end.
    if "\0" in text:
        raise Invalid("it is not text: it contains NUL bytes")
    return Decoded(text.replace("\r\n", "\n").replace("\r", "\n"), encoding, guessed)


def _decode(raw: bytes) -> Decoded:
    marked = next((encoding for mark, encoding in MARKS if raw.startswith(mark)), None)
    if wide := marked or _unmarked_utf16(raw):
        try:
            return Decoded(raw.decode(wide), wide, guessed=not marked)
        except UnicodeDecodeError as error:
            raise Invalid(f"it is {wide.upper()} text that is damaged at byte {error.start}") from error
    try:
        return Decoded(raw.decode(), "utf-8")
    except UnicodeDecodeError:
        pass
    lenient = raw.decode(errors="surrogateescape")
    strays = len(_STRAY_BYTE.findall(lenient))
    if raw.startswith(codecs.BOM_UTF8) or len(re.findall(r"[^\x00-\x7f]", lenient)) >= 3 * strays:
        repaired = _STRAY_BYTE.sub(lambda stray: _western(stray[0].encode(errors="surrogateescape")), lenient)
        return Decoded(repaired, "utf-8 with stray cp1252", guessed=True)
    encoding = guess_encoding(raw, western="cp1252", cyrillic="cp1251")
    return Decoded(_western(raw) if encoding == "cp1252" else raw.decode(encoding), encoding, guessed=True)


def _western(raw: bytes) -> str:
    """Windows reads the five bytes that its code page leaves undefined as the controls of that number."""
    return _STRAY_BYTE.sub(lambda stray: chr(ord(stray[0]) - 0xDC00), raw.decode("cp1252", "surrogateescape"))


def _unmarked_utf16(raw: bytes) -> str | None:
    """Its spaces, line ends and Latin letters put NULs on one side only."""
    head = raw[:4096].rstrip(b"\0")
    even, odd = head[::2].count(0), head[1::2].count(0)
    if len(raw) % 2 or max(even, odd) < max(2, len(head) / 50) or min(even, odd) * 4 > max(even, odd):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"
