"""Splits a backup into rows as it arrives. Its keys may come in any order."""

import codecs
import contextlib
import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from django.conf import settings

from apps.backups.format.catalogue import APPENDICES, TABLES
from apps.backups.format.columns import json_object
from apps.backups.scratch import Spool
from apps.core import jsontext
from apps.core.errors import Invalid, TooLarge

CHUNK = 1024 * 1024
#: An error this near the end of what has arrived may only be a token cut in two.
LONGEST_TOKEN = 32
_SPACE = re.compile(r"[ \t\r\n]*")

Read = Callable[[int], bytes]


@dataclass
class Upload:
    version: Any = None
    tables: dict[str, Spool] = field(default_factory=dict)
    #: The first key under `data` that is no table of ours.
    unknown: str | None = None

    def rows(self, name: str) -> Iterator[dict[str, Any]]:
        return (json_object(jsontext.parse(raw)) for raw in self.tables.get(name, ()))


def read_upload(read: Read, stack: contextlib.ExitStack) -> Upload:
    scanner, upload = _Scanner(read), Upload()
    for key in scanner.keys("A backup"):
        if key == "data":
            _read_tables(scanner, upload, stack)
        elif key == "version":
            upload.version, _ = scanner.value()
        else:
            scanner.value()
    if scanner.peek():
        raise scanner.error("there is more after the end")
    return upload


def _read_tables(scanner: "_Scanner", upload: Upload, stack: contextlib.ExitStack) -> None:
    for name in scanner.keys("`data`"):
        if name in upload.tables:
            raise Invalid(f"data.{name} is in the file twice")
        if name in TABLES or name in APPENDICES:
            upload.tables[name] = Spool(stack)
        elif upload.unknown is None:
            upload.unknown = name[:100]
        for _ in scanner.members("[]", f"data.{name[:100]} must be a list"):
            _, raw = scanner.value()
            if name in upload.tables:
                upload.tables[name].append(raw.encode())


class _Scanner:
    """Walks the outer levels, and leaves each value to the standard library, which keeps big integers."""

    def __init__(self, read: Read) -> None:
        self.read, self.text, self.at, self.line, self.ended = read, "", 0, 1, False
        self.decoder: codecs.IncrementalDecoder | None = None
        self.decode_json = json.JSONDecoder().raw_decode
        # A row may hold several values of the greatest size, each swollen by escapes or base64.
        self.longest = 16 * max(settings.MAX_JSON_BYTES, settings.MAX_MARKDOWN_BYTES)

    def keys(self, what: str) -> Iterator[str]:
        for _ in self.members("{}", f"{what} must be a JSON object"):
            if self.peek() != '"':
                raise self.error("expected a key in double quotes")
            key, _ = self.value()
            self._take(":")
            yield key

    def members(self, brackets: str, otherwise: str) -> Iterator[None]:
        """Stops before each member of an object or a list, for the caller to read it."""
        if self.peek() != brackets[0]:
            raise Invalid(otherwise)
        self.at += 1
        if self.peek() == brackets[1]:
            self.at += 1
            return
        yield
        while self._take("," + brackets[1]) == ",":
            yield

    def value(self) -> tuple[Any, str]:
        """The next value, and its text."""
        self.peek()
        while True:
            try:
                value, end = self.decode_json(self.text, self.at)
                if self.ended or end + LONGEST_TOKEN < len(self.text):
                    raw, self.at = self.text[self.at : end], end
                    return value, raw
            except json.JSONDecodeError as error:
                unclosed = error.msg.startswith("Unterminated")
                if self.ended or not (unclosed or error.pos + LONGEST_TOKEN >= len(self.text)):
                    self.at = len(self.text) if unclosed else error.pos
                    raise self.error(error.msg) from error
            except (RecursionError, ValueError) as error:
                raise self.error("a value is nested too deeply, or a number is too long") from error
            if len(self.text) - self.at > self.longest:
                raise TooLarge("A row of the backup", self.longest)
            self._fill()

    def peek(self) -> str:
        """The next character that is not white space, or nothing at the end."""
        while True:
            self.at = space.end() if (space := _SPACE.match(self.text, self.at)) else self.at
            if self.at < len(self.text) or self.ended:
                return self.text[self.at : self.at + 1]
            self._fill()

    def error(self, reason: str) -> Invalid:
        if self.ended and self.at >= len(self.text):
            return Invalid("The backup ends too soon. Was its download cut short?")
        line = self.line + self.text.count("\n", 0, self.at)
        return Invalid(f"Invalid JSON on line {line}: {reason}")

    def _take(self, allowed: str) -> str:
        if not (found := self.peek()) or found not in allowed:
            raise self.error(f"expected {' or '.join(map(repr, allowed))}")
        self.at += 1
        return found

    def _fill(self) -> None:
        """Doubles what is waiting, so that a long value is not parsed over and over."""
        raw = self.read(max(CHUNK, len(self.text) - self.at))
        self.decoder = self.decoder or codecs.getincrementaldecoder(json.detect_encoding(raw))()
        self.line += self.text.count("\n", 0, self.at)
        self.ended = not raw
        try:
            self.text, self.at = self.text[self.at :] + self.decoder.decode(raw, final=self.ended), 0
        except UnicodeDecodeError as error:
            raise Invalid(f"The backup is not valid {error.encoding.upper()} text") from error
