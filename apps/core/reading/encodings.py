"""Guesses the code page of bytes that are not UTF-8.

Statistical detectors need a few sentences. A file name or a column of surnames has too little for them, so
each code page is scored by whether it gives words that one of its languages could have.
"""

import codecs
import math
import re
from collections.abc import Iterator, Sequence
from itertools import islice

from apps.core.reading import alphabets
from apps.core.reading.alphabets import Alphabet, Ideographs

Languages = Sequence[Alphabet | Ideographs]

MOST_WORDS = 100
LONGEST_WORD = 40
#: The cost of a word from another language of the same code page, as in a list of names.
BORROWED = 3.0
#: Each with its languages, and the cost of a file being in it and not in their usual one.
CODE_PAGES: dict[str, tuple[Languages, float]] = {
    "cp1250": (alphabets.CENTRAL, 0),
    "cp1251": (alphabets.CYRILLIC, 0),
    "cp1253": (alphabets.GREEK, 0),
    "cp1254": (alphabets.TURKISH, 0),
    "cp1255": (alphabets.HEBREW, 0),
    "cp1256": (alphabets.ARABIC, 0),
    "cp1257": (alphabets.BALTIC, 0),
    "cp874": (alphabets.THAI, 0),
    "gb18030": (alphabets.SIMPLIFIED, 0),
    "cp932": (alphabets.SHIFT_JIS, 0),
    "cp949": (alphabets.KOREAN, 0),
    "cp950": (alphabets.TRADITIONAL, 0),
    "euc_jp": (alphabets.EUC_JP, 0),
    "mac_roman": (alphabets.WESTERN, 3),
    "cp850": (alphabets.WESTERN, 4),
    "iso8859_2": (alphabets.CENTRAL, 2),
    "cp852": (alphabets.CENTRAL, 4),
    "koi8_r": (alphabets.CYRILLIC, 3),
    "cp866": (alphabets.CYRILLIC, 3),
}
#: The second byte of a character can be any from "@" up, so only the bytes below it are safe to cut at.
_STRETCH = re.compile(rb"(?<![@-\xff])[@-\x7f]*+[\x80-\xff][0-9@-\xff]*+")
_WORD = re.compile(r"[a-zA-Z\x80-\U0010ffff]+")


def guess_encoding(raw: bytes, *, western: str, cyrillic: str) -> str:
    """The two named are the single-byte code pages that this kind of data would usually be in."""
    usual: dict[str, tuple[Languages, float]] = {
        western: (alphabets.WESTERN, 0),
        cyrillic: (alphabets.CYRILLIC, 0),
    }
    stretches = islice(_STRETCH.finditer(raw), 100 * MOST_WORDS)
    sample = list(dict.fromkeys(found[0][:LONGEST_WORD] for found in stretches))[:MOST_WORDS]
    best, lowest = western, math.inf
    for encoding, (languages, rarity) in {**usual, **CODE_PAGES, **usual}.items():
        cost = rarity + _cost(_words(sample, encoding), languages, lowest - rarity)
        if cost < lowest and (encoding == western or _decodes(raw, encoding)):
            best, lowest = encoding, cost
    return best


def _words(sample: list[bytes], encoding: str) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(encoding)
    for stretch in sample:
        text = decoder("replace").decode(stretch)  # It holds back a character that was cut in half.
        yield from (word for word in _WORD.findall(text) if not word.isascii())


def _cost(words: Iterator[str], languages: Languages, enough: float) -> float:
    """In the language that fits best. Counting stops at `enough`."""
    totals = [language.rarity for language in languages]
    for word in words:
        costs = [language.cost(word) for language in languages]
        borrowed = BORROWED + min(cost + each.rarity / 2 for cost, each in zip(costs, languages, strict=True))
        totals = [total + min(cost, borrowed) for total, cost in zip(totals, costs, strict=True)]
        if min(totals) >= enough:
            break
    return min(totals)


def _decodes(raw: bytes, encoding: str) -> bool:
    try:
        raw.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
