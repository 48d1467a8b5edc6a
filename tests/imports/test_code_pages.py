import pytest

from apps.richtext.to_text import to_text
from tests.support.imports import imported, noted, tree


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("Łukasz był w Gdańsku.", "cp1250"), ("Ayşe Yılmaz", "cp1254"), ("Grüße an José", "mac_roman")],
)
def test_markdown_in_a_code_page_is_read_and_the_guess_is_reported(owner, text, encoding):
    job = imported(owner, {"note.md": text.encode(encoding)})
    assert to_text(tree(owner)["note"].content).strip() == text
    assert encoding in noted(job, "warnings")["note.md"]
