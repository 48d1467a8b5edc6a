"""Stores some bytes as their difference from others that are much alike."""

import struct
import zlib

from apps.history.changes import shared_ends

#: How far back zlib can refer.
WINDOW = 2**15
_ENDS = struct.Struct(">II")


def between(old: bytes, new: bytes) -> bytes | None:
    """None if they differ over too long a stretch."""
    head, tail = shared_ends(old, new)
    before, after = old[head : len(old) - tail], new[head : len(new) - tail]
    if max(len(before), len(after)) > WINDOW:
        return None
    packer = zlib.compressobj(zdict=before)
    return _ENDS.pack(head, tail) + packer.compress(after) + packer.flush()


def apply(old: bytes, difference: bytes | memoryview) -> bytes:
    head, tail = _ENDS.unpack_from(difference)
    middle = zlib.decompressobj(zdict=old[head : len(old) - tail]).decompress(difference[_ENDS.size :])
    return old[:head] + middle + old[len(old) - tail :]
