"""Reading a document as Markdown, changing that, and writing it back."""

import copy
import itertools
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.richtext.document import validate
from apps.richtext.markdown import from_markdown, reconcile, to_markdown
from apps.richtext.to_html import to_html
from apps.richtext.to_text import to_text
from tests.support import strategies
from tests.support.documents import bullets, doc, node, p, text

CODE = node("pythonBlock", code='print("hi")\nexit()', language="python", blockId="b7")
BOARD = node("kanban", board=7)
GLOW = {"type": "glow", "attrs": {"hue": 4}}


def with_attrs(block, **attrs):
    return {**block, "attrs": {**block.get("attrs", {}), **attrs}}


def written_back(document, old, new):
    markdown = to_markdown(document)
    assert markdown.count(old) == 1
    return reconcile(document, from_markdown(markdown.replace(old, new)))


def test_text_in_attributes_is_shown_and_ids_and_looks_are_not():
    poll = node(
        "poll", "Vote", options=[{"id": "o1", "label": "<Tea>"}], color="red", icon="data:image/png;base64,AA"
    )
    document = doc(CODE, p("Ask ", node("person", label="Ann", user_id="u1"), "."), poll, BOARD)

    assert to_text(document) == 'print("hi")\nexit()\nAsk Ann.\n<Tea>\nVote'
    assert to_markdown(document) == (
        '```pythonBlock\nprint("hi")\nexit()\n```\n\nAsk Ann.\n\n```poll\n<Tea>\n```\n\nVote\n\n'
        '```kanban\n{"board": 7}\n```\n'
    )
    assert to_html(document) == (
        "<div><pre>print(&quot;hi&quot;)\nexit()</pre></div><p>Ask <span>Ann</span>.</p>"
        "<div><pre>&lt;Tea&gt;</pre><p>Vote</p></div><div></div>"
    )


def test_an_unknown_inline_node_does_not_run_into_the_words_beside_it():
    assert to_text(doc(p("wise", node("emoji", name="owl"), "hoots"))) == "wise owl hoots"


def test_editing_an_unknown_blocks_fence_changes_its_attribute():
    assert written_back(doc(CODE), "exit()", "quit()") == doc(with_attrs(CODE, code='print("hi")\nquit()'))
    assert written_back(doc(CODE), 'print("hi")\nexit()', "pass") == doc(with_attrs(CODE, code="pass"))


def test_an_unknown_block_can_be_moved_into_another():
    sent = from_markdown('> one\n>\n> ```kanban\n> {"board": 7}\n> ```')

    assert reconcile(doc(BOARD, "one"), sent) == doc(node("blockquote", "one", BOARD))


def test_a_paragraph_added_in_a_column_stays_in_it():
    def columns(*left):
        return doc(node("columns", node("column", *left, share=2), node("column", "right", share=1)))

    assert written_back(columns("left"), "left", "left\n\nmore") == columns("left", "more")
    assert written_back(columns("left"), "left", "other words") == columns("other words")


def test_other_text_in_the_place_of_everything_inherits_nothing():
    for block in (CODE, node("spoiler", "who did it"), with_attrs(p("who did it"), hidden=True)):
        assert reconcile(doc(block, p()), from_markdown("Fresh start")) == doc("Fresh start")
        assert reconcile(doc(block, node("imageBlock")), from_markdown("")) == doc(p())
    assert reconcile(doc(p()), from_markdown("First words")) == doc("First words")


@pytest.mark.parametrize(
    ("old", "new", "content"),
    [
        ("tide", "flood", [text("the high flood line", GLOW), " by ", "ANN", "PIN"]),
        (
            "high",
            "**high**",
            [text("the ", GLOW), text("high", GLOW, "bold"), text(" tide line", GLOW), " by ", "ANN", "PIN"],
        ),
        ("Ann", "*Ann*", [text("the high tide line", GLOW), " by ", "ITALIC ANN", "PIN"]),
        ("by Ann", "ends", [text("the high tide line", GLOW), " ", "ends"]),
    ],
)
def test_an_edit_in_a_paragraph_leaves_the_rest_of_it(old, new, content):
    ann = node("person", label="Ann", userId="u1")
    nodes = {"ANN": ann, "ITALIC ANN": {**ann, "marks": [{"type": "italic"}]}, "PIN": node("pin", at=3)}
    before = p(text("the high tide line", GLOW), " by ", ann, nodes["PIN"])

    after = p(*(nodes.get(each, each) if isinstance(each, str) else each for each in content))
    assert written_back(doc(with_attrs(before, id="p1")), old, new) == doc(with_attrs(after, id="p1"))


def test_a_changed_attribute_leaves_the_others():
    task = node("taskItem", "Ring", checked=False, due="Friday")

    ticked = written_back(doc(node("taskList", task)), "[ ]", "[x]")

    assert ticked == doc(node("taskList", with_attrs(task, checked=True)))
    assert written_back(doc(with_attrs(p("Plan"), id=1)), "Plan", "## Plan") == doc(
        node("heading", "Plan", id=1, level=2)
    )


class Author:
    """Makes documents full of what Markdown cannot say. No word repeats; `spots` has some to edit."""

    def __init__(self, random):
        self.random, self.numbers, self.spots = random, itertools.count(1000), []

    def word(self):
        return f"{''.join(self.random.choices('bcdfghjklmnpqrstv', k=6))}{next(self.numbers)}"

    def words(self):
        self.spots.append(spot := self.word())
        return f"{self.word()} {spot} {self.word()}"

    def inline(self):
        return self.random.choice(
            [
                lambda: text(self.words(), GLOW),
                lambda: text(self.words(), "bold", GLOW),
                lambda: text(self.words(), {"type": "link", "attrs": {"href": "/a", "target": "_top"}}),
                lambda: node("person", label=self.word(), userId=self.word()),
                lambda: node("badge", text(self.word())),
                lambda: node("pin", at=1),
                lambda: node("itemMention", href="/list/1", title=self.word()),
            ]
        )()

    def paragraph(self):
        return with_attrs(p(f"{self.words()} ", self.inline(), ", ", self.inline(), "."), id=self.word())

    def cell(self, **attrs):
        return node("tableCell", self.paragraph(), colwidth=[self.random.randint(50, 99)], **attrs)

    def block(self, depth=2):
        def some():
            return [self.block(depth - 1) for _ in range(self.random.randint(1, 2))]

        leaves = [
            self.paragraph,
            lambda: node("pythonBlock", code=self.words(), id=self.word()),
            lambda: node("quiz", question=self.words(), answers=[{"label": self.words(), "right": True}]),
            lambda: node("kanban", board=next(self.numbers)),
            lambda: node("caption", text(self.words()), size=2),
            lambda: node("heading", self.words(), level=2, textAlign="right"),
            lambda: node("imageBlock", src="/a.png", caption=self.words(), height=4),
            lambda: node(
                "table", node("tableRow", self.cell(colspan=2)), node("tableRow", self.cell(), self.cell())
            ),
        ]
        containers = [
            lambda: node("columns", node("column", *some(), share=1), node("column", *some(), share=2)),
            lambda: node("spoiler", *some(), summary=self.words()),
            lambda: node("callout", *some(), type="tip", folded=True),
            lambda: node("toggle", self.paragraph(), *some(), open=True),
            lambda: with_attrs(bullets(self.paragraph(), self.paragraph()), tight=False),
        ]
        return self.random.choice(leaves + containers * bool(depth))()


def replaced(value, old, new):
    if isinstance(value, dict):
        return {key: replaced(each, old, new) for key, each in value.items()}
    if isinstance(value, list):
        return [replaced(each, old, new) for each in value]
    return value.replace(old, new) if isinstance(value, str) else value


@given(st.integers())
@settings(max_examples=150)
def test_a_script_changes_only_what_it_changed(seed):
    author = Author(random := Random(seed))
    blocks = [author.block() for _ in range(random.randint(2, 5))]
    stored = copy.deepcopy(doc(*blocks))
    at, to = random.randrange(len(blocks)), random.randrange(len(blocks))
    action = random.choice(["add", "delete", "move", "keep"])
    if action == "add":
        blocks.insert(at, p(author.word()))
    elif action == "delete":
        del blocks[at]
    elif action == "move":
        blocks.insert(to, blocks.pop(at))
    wanted, markdown = doc(*blocks), to_markdown(doc(*blocks))
    if action != "move" and author.spots:
        spot = random.choice(author.spots)
        wanted, markdown = replaced(wanted, spot, "changed"), markdown.replace(spot, "changed")
    untouched = copy.deepcopy(stored)

    assert reconcile(stored, from_markdown(markdown)) == wanted
    assert stored == untouched


@given(strategies.documents | strategies.loose_documents)
def test_markdown_that_comes_back_as_it_was_changes_nothing(document):
    assert reconcile(document, from_markdown(to_markdown(document))) == document


@given(
    strategies.documents | strategies.loose_documents,
    strategies.markdown_texts,
    st.integers(0, 10**6),
    st.integers(0, 9),
)
def test_whatever_is_written_into_the_markdown_is_in_the_page(document, addition, place, cut):
    markdown = to_markdown(document)
    place %= len(markdown) + 1
    sent = from_markdown(markdown[:place] + addition + markdown[place + cut :])

    result = reconcile(document, sent)

    validate(result)
    assert to_text(from_markdown(to_markdown(result))).split() == to_text(sent).split()
