import contextlib
import io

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
