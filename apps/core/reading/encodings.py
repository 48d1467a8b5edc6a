"""Guesses the code page of bytes that are not UTF-8.

Statistical detectors need a few sentences. A file name or a line has too little for them, so each candidate
is first scored by whether its characters are ones that people use, in places where they would use them.
"""

import re
from collections.abc import Callable
from functools import partial

import charset_normalizer

SAMPLE_BYTES = 20_000
ENOUGH_FOR_STATISTICS = 200
CONVINCING = 0.9
PUNCTUATION = "‘’‚“”„–—…•·«»°€£¥§©®™±×÷½¼¾²³µ¡¿ºª\xa0"
WIDE_PUNCTUATION = "、。，．・：；？！「」『』（）【】《》〜～ー々“”‘’…—\u3000"
STATISTICAL = [
    "gb18030",
    "cp932",
    "euc_jp",
    "cp949",
    "big5",
    "cp1251",
    "koi8_r",
    "cp1250",
    "cp1253",
    "cp1255",
    "cp1256",
    "mac_roman",
]


def guess_encoding(raw: bytes, *, western: str, cyrillic: str) -> str:
    """The two named are the single-byte code pages that this kind of data would be in."""
    scorers: dict[str, Callable[[str, str, str], float]] = {
        western: _latin,
        "gb18030": partial(_wide, "gb2312", b"\xb0", b"\xd8"),
        "cp932": partial(_wide, "cp932", b"\x88", b"\x99"),
        cyrillic: _cyrillic,
    }
    scores = {encoding: _score(raw, encoding, scorer) for encoding, scorer in scorers.items()}
    best = max(scores, key=scores.__getitem__)
    if len(raw) >= ENOUGH_FOR_STATISTICS and (best != western or scores[best] < CONVINCING):
        match = charset_normalizer.from_bytes(raw, cp_isolation=[western, *STATISTICAL]).best()
        if match and (match.coherence > 0 or scores[best] < CONVINCING):
            return match.encoding
    return best if scores[best] > 0 else western


def _score(raw: bytes, encoding: str, scorer: Callable[[str, str, str], float]) -> float:
    try:
        text = f" {raw.decode(encoding)[:SAMPLE_BYTES]} "
    except UnicodeDecodeError:
        return 0
    marks = [
        scorer(*text[found.start() - 1 : found.end() + 1]) for found in re.finditer(r"[^\x00-\x7f]", text)
    ]
    return sum(marks) / len(marks) if marks else 1


def _is_plain_letter(character: str) -> bool:
    return character.isascii() and character.isalpha()


def _latin(before: str, character: str, after: str) -> float:
    if before.isascii() or after.isascii() or {before, after} & set(PUNCTUATION):
        accented = character.isalpha() and "\xc0" <= character <= "\u017f"
        return character in PUNCTUATION or (accented and not (before.islower() and character.isupper()))
    return 0


def _cyrillic(before: str, character: str, after: str) -> float:
    letter = "\u0401" <= character <= "\u0451" and not (before.islower() and character.isupper())
    return (
        0.99
        * (letter or character in PUNCTUATION)
        * (not _is_plain_letter(before) and not _is_plain_letter(after))
    )


def _wide(encoding: str, first: bytes, last: bytes, before: str, character: str, after: str) -> float:
    """The standards sort their everyday characters first, between these lead bytes."""
    if _is_plain_letter(before) and _is_plain_letter(after):
        return 0
    kana = encoding == "cp932" and "\u3041" <= character <= "\u30fa"
    everyday = character in WIDE_PUNCTUATION or first <= character.encode(encoding, "ignore") < last
    weight = 0.7 if _is_plain_letter(before) or _is_plain_letter(after) else 1.05
    return weight * (1.1 if kana else everyday)
