"""The one normaliser: text becomes the words that are indexed, and that queries are made of."""

import re
import threading
import unicodedata
from functools import lru_cache

import Stemmer

LONGEST_WORD = 60
#: Scripts that put no spaces between words, or that glue particles on: kana, Han, Hangul, Thai and its kin.
UNSPACED = (
    "\u0e01-\u0e3a\u0e40-\u0e4e\u0e81-\u0ece\u1000-\u103f\u1780-\u17d3\u1100-\u11ff\u3005-\u3007\u3041-\u3096"
    "\u30a1-\u30fa\u30fc\u3400-\u4dbf\u4e00-\u9fff\uac00-\ud7a3\uf900-\ufaff\U00020000-\U000323af"
)
#: Python's \w leaves out the vowel signs of Indian scripts.
_LETTER = rf"(?:[^\W_{UNSPACED}]|[\u0900-\u0963\u0981-\u0dff])"
WORD = re.compile(rf"[{UNSPACED}]+|{_LETTER}+(?:\+\+|#(?!\w))?")
_ASCII_WORD = re.compile(r"[a-z0-9]+(?:\+\+|#(?!\w))?")
_IS_UNSPACED = re.compile(f"[{UNSPACED}]")
_IGNORED = re.compile(
    "[\u0300-\u036f\u0591-\u05bd\u05bf\u05c1\u05c2\u064b-\u065f\u0640\u0670\xad\u200c\u200d]+"
)
_BARRED = {"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"}
_HAS_BAR = re.compile(f"[{''.join(_BARRED)}]")
_OTHER_LETTERS = re.compile(r"[^\x00-\x7f\W]")
_local = threading.local()


def normalise(text: str) -> str:
    if text.isascii():
        return text.lower()
    bare = _IGNORED.sub("", unicodedata.normalize("NFKD", text).casefold())
    return _HAS_BAR.sub(lambda found: _BARRED[found[0]], unicodedata.normalize("NFC", bare))


def is_unspaced(word: str) -> bool:
    return _IS_UNSPACED.match(word) is not None


def words(text: str) -> list[str]:
    """An unspaced run gives each pair of neighbours, and then its last character."""
    text = normalise(text)
    if text.isascii() or not _OTHER_LETTERS.search(text):
        found = _ASCII_WORD.findall(text)
    elif not _IS_UNSPACED.search(text):
        found = WORD.findall(text)
    else:
        found = [
            piece
            for word in WORD.findall(text)
            for piece in ([word[at : at + 2] for at in range(len(word))] if is_unspaced(word) else [word])
        ]
    return found if max(map(len, found), default=0) <= LONGEST_WORD else [w[:LONGEST_WORD] for w in found]


@lru_cache(maxsize=50_000)
def stem(word: str) -> str:
    if len(word) < 4 or not (word.isascii() and word.isalpha()):
        return word
    if not hasattr(_local, "stemmer"):  # One cannot be shared between threads.
        _local.stemmer = Stemmer.Stemmer("english", 0)
    return _local.stemmer.stemWord(word)


def one_edit_from(word: str) -> list[str]:
    """Each word that one deleted, swapped, changed or added letter would make."""
    letters = _alphabet(word)
    cuts = [(word[:at], word[at:]) for at in range(len(word) + 1)]
    made = [
        *(head + tail[1:] for head, tail in cuts if tail),
        *(head + tail[1] + tail[0] + tail[2:] for head, tail in cuts if len(tail) > 1),
        *(head + letter + rest for head, tail in cuts for rest in {tail, tail[1:]} for letter in letters),
    ]
    return sorted(set(made) - {word})


def _alphabet(word: str) -> set[str]:
    if word.isascii():
        return set("abcdefghijklmnopqrstuvwxyz")
    block = ord(max(word)) & ~0x7F
    nearby = {normalise(chr(code)) for code in range(block, block + 0x80)}
    return {letter for letter in nearby if len(letter) == 1 and letter.isalpha()} | set(word)
