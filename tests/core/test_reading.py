import contextlib
import gettext
import io
import random
from pathlib import Path

import django
import pytest
from hypothesis import given
from hypothesis import strategies as st

from apps.core.errors import AppError
from apps.core.reading.frontmatter import split_frontmatter
from apps.core.reading.text import decode_text
from apps.core.reading.zips import Archive
from tests.support.zips import zipped

PLAIN = st.text(st.characters(exclude_categories=["Cc", "Cs"], exclude_characters="\ufeff"), min_size=1)


@given(
    st.lists(PLAIN),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_marked_text_is_read_back_whatever_its_line_ends(lines, encoding, ending):
    assert decode_text(ending.join(lines).encode(encoding)).text == "\n".join(lines)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Zoë’s café costs 5 €", "cp1252"),
        ("Съешь же ещё этих мягких булок", "cp1251"),
        ("深度学习模型需要大量训练数据。", "gbk"),
        ("これは日本語の文章です。", "shift_jis"),
    ],
)
@pytest.mark.parametrize("repeats", [1, 30])
def test_legacy_code_pages_are_guessed_and_the_guess_is_admitted(text, encoding, repeats):
    decoded = decode_text((text * repeats).encode(encoding))
    assert (decoded.text, decoded.guessed) == (text * repeats, True)


WORDS = {
    "cp1250": ["Łukasz", "Michał", "Gdańsk", "Dvořák", "Čapek", "Kovačić", "Ştefan Bălan", "Győző Szűcs"],
    "cp1251": ["Иван", "да", "ИВАНОВ", "Україна"],
    "cp1252": ["José Müller Søren", "Þórður", "Inês", "può", "£5", "5 m³", "nº 5", "20°C", "yes—no", "¿Qué?"],
    "cp1253": ["Αθήνα", "Γιώργος"],
    "cp1254": ["Yılmaz", "İstanbul", "Erdoğan"],
    "cp1257": ["Jānis Bērziņš", "Šiaulių", "Žemaitė"],
    "mac_roman": ["José", "Müller", "François", "it’s"],
    "shift_jis": ["山田太郎", "さくら", "東京"],
    "gbk": ["张三", "李明", "北京"],
    "cp949": ["김민수"],
    "big5": ["台北市"],
}


@pytest.mark.parametrize("encoding", WORDS)
def test_one_name_is_enough_to_tell_a_code_page(encoding):
    texts = [f"Name\n{word}\n" for word in WORDS[encoding]]
    assert [decode_text(text.encode(encoding)).text for text in texts] == texts


LANGUAGES = {
    "cp1250": "pl cs sk hu hr sl",
    "cp1251": "ru uk bg sr",
    "cp1252": "fr de es pt it sv da fi is",
    "cp1253": "el",
    "cp1254": "tr",
    "cp1255": "he",
    "cp1256": "ar",
    "cp1257": "lt lv",
    "cp874": "th",
    "iso8859_2": "pl",
    "koi8_r": "ru",
    "mac_roman": "fr de es",
    "shift_jis": "ja",
    "euc_jp": "ja",
    "gbk": "zh_Hans",
    "big5": "zh_Hant",
    "cp949": "ko",
}


@pytest.mark.parametrize("encoding", LANGUAGES)
def test_a_few_lines_of_djangos_translations_are_read_back_from_a_code_page(encoding):
    for language in LANGUAGES[encoding].split():
        catalog = gettext.translation("django", Path(django.__file__).parent / "conf/locale", [language])
        lines = sorted(line for key, line in catalog._catalog.items() if key and not line.isascii())
        for seed in range(3):
            raw = "\n".join(random.Random(seed).sample(lines, 12)).encode(encoding, "ignore")
            assert decode_text(raw).text == raw.decode(encoding), language


@given(st.binary())
def test_any_bytes_give_storable_text_or_an_error(raw):
    with contextlib.suppress(AppError):
        assert b"\0" not in decode_text(raw).text.encode()


@given(
    st.lists(
        st.sampled_from(
            [
                "---\n",
                "a: b\n",
                "- [",
                "{{x}}",
                "&a ",
                "*a",
                "\n",
                "  ",
                "k: ",
                "...\n",
                "? ",
                "!!x ",
                '"\\0"',
            ]
        )
    )
)
def test_splitting_frontmatter_loses_nothing(pieces):
    split = split_frontmatter(text := "---\n" + "".join(pieces))
    assert split.frontmatter + split.body == text
    assert isinstance(split.metadata, dict)


@given(st.integers(0, 140), st.integers(0, 255))
def test_a_damaged_zip_gives_its_true_bytes_or_an_error(at, value):
    raw = bytearray(zipped({"a.md": "some text " * 9}))
    raw[at % len(raw)] = value
    with contextlib.suppress(AppError):
        archive = Archive(io.BytesIO(raw))
        assert [archive.read(entry, 1000) for entry in archive.entries] in ([], [b"some text " * 9])
