import re
from collections.abc import Iterator
from uuid import UUID

from ulid import ULID

_DIGITS = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
_ULID = re.compile(r"[0-7][0-9A-HJKMNP-TV-Z]{25}")
_UUID = re.compile(r"[0-9a-f]{32}|[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.IGNORECASE)


def new_ulid() -> str:
    return str(ULID())


def new_ulids() -> Iterator[str]:
    """For rows that are made together. Each takes a fraction of `new_ulid`'s time."""
    while True:
        stem = new_ulid()[:-2]
        yield from (stem + first + second for first in _DIGITS for second in _DIGITS)


def is_ulid(value: str) -> bool:
    return _ULID.fullmatch(value) is not None


def parse_uuid(value: str | UUID) -> UUID:
    """With or without dashes. A malformed one gives an id that no row has."""
    return UUID(str(value)) if _UUID.fullmatch(str(value)) else UUID(int=1)


def ulid_as_uuid(ulid: str) -> UUID:
    """The same 128 bits, for the contracts whose ids are UUIDs."""
    return ULID.from_str(ulid).to_uuid()
