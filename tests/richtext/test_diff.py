from hypothesis import given
from hypothesis import strategies as st

from apps.richtext.diff import DELETED, INSERTED, marked_changes
from apps.richtext.document import marks, walk
from apps.richtext.to_html import to_html
from tests.support.documents import bullets, doc


def test_neighbouring_words_change_as_one_and_lists_keep_their_shape():
    old, new = doc("it was a dark night", bullets("a", "b")), doc("it was one bright night", bullets("a"))
    assert to_html(marked_changes(old, new)) == (
        "<p>it was <del>a dark</del><ins>one bright</ins> night</p>"
        "<ul><li><p>a</p></li><li><p><del>b</del></p></li></ul>"
    )


sentences = st.lists(st.sampled_from(["a", "b", "c", "字"]), min_size=1, max_size=5).map(" ".join)
blocks = sentences | st.lists(sentences, min_size=1, max_size=3).map(lambda items: bullets(*items))
documents = st.lists(blocks, max_size=6).map(lambda some: doc(*some))


def text_without(document, mark=None):
    return "".join(node.get("text", "") for node in walk(document) if mark not in marks(node))


@given(documents, documents)
def test_a_diff_holds_both_texts_exactly(old, new):
    marked = marked_changes(old, new)
    assert text_without(marked, INSERTED) == text_without(old)
    assert text_without(marked, DELETED) == text_without(new)
