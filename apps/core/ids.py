import re

from ulid import ULID

_ULID = re.compile(r"[0-7][0-9A-HJKMNP-TV-Z]{25}")


def new_ulid() -> str:
    return str(ULID())


def is_ulid(value: str) -> bool:
    return _ULID.fullmatch(value) is not None
