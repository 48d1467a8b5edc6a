import posixpath
import re
from urllib.parse import unquote

import pytest
from mdit_py_plugins.anchors.index import slugify

from apps.lists.models import List
from apps.pages.models import Page
from apps.pages.services.repair import tree_problems
from apps.richtext.anchors import section
from apps.richtext.document import children, marks, walk
from apps.richtext.to_text import to_text
from tests.support.corpora import corpus, markdown_files
from tests.support.imports import addresses, imported, in_order


def name_in(link):
    name = posixpath.basename(re.split(r"[#|]", unquote(link).strip("![]"))[0].rstrip("/"))
    return name.removesuffix(".md").lower()


RAW = re.compile(
    r"\[\[[^\]]+\]\]|\]\([^)\s]*\)|\[\^\w+\]|\*\*\w|~~\w|%%|==\w.*\w==|\[![a-z]+\]|\s\^[\w-]{4,}$|^#+ |```"
    r"|\$\S*[\\^_]\S*\$|</?(?:a|aside|b|br|details|div|em|iframe|img|p|span|sup|table)\b[^>]*>|^\|.*\|$"
)


#: Their authors typed these as text, or made a slip, so their own programs show them too.
AS_TYPED = (
    "[!tip] Quote With ",
    "[!tip] Nested Callout-Quote",
    "**Treat a ",
    "**issue** و",
    "## Notes to Reviewer",
    "**उस व्यक्ति",
    "](hhttps://",
    "](Https://",
)


def raw_syntax(page):
    """What looks like markup in its properties, or in its text outside code."""
    texts = [
        each["text"]
        for block in walk(page.content)
        if block["type"] in ("paragraph", "heading")
        for each in children(block)
        if each["type"] == "text" and {"type": "code"} not in marks(each)
    ]
    return [
        text
        for text in (*texts, *map(str, page.properties.values()))
        if RAW.search(text) and not any(each in text for each in AS_TYPED)
    ]


def missed_headings(made):
    """The links that name a heading of the page they lead to, as GitHub would, and do not land on it."""
    pages = {page.address: page for _, page in made}
    for _, page in made:
        for address, _, fragment in (each.partition("#") for each in addresses(page)):
            if fragment and (target := pages.get(address or page.address)):
                wanted = slugify(unquote(fragment).replace("-", " "))
                named = [each for each in walk(target.content) if each["type"] == "heading"]
                if exists := [each for each in named if slugify(to_text(each).replace("-", " ")) == wanted]:
                    landed = section(target.content, fragment)
                    yield from [] if landed and landed[0] in exists else [(page.title, fragment)]


@pytest.mark.parametrize(
    ("name", "pages", "lists", "title"),
    [
        ("notion-export", 280, [269], "Notion export/Getting Started on Mobile/Example sub page"),
        ("notion-html", 4, [], "Notion-Testspace/Formatting Tests"),
        ("foam-vault", 94, [], "foam-vault/Using Foam"),
        ("obsidian-vault", 110, [], "obsidian-vault/References/Kyoto"),
        ("rust-book", 113, [], "rust-book/The Slice Type"),
        ("guides-multilingual", 118, [], "guides-multilingual/de/Open-Source-Metriken"),
    ],
)
def test_real_archives_import_whole_with_working_links(owner, name, pages, lists, title):
    path = corpus(f"{name}.zip")
    job = imported(owner, path.read_bytes(), name=path.name)
    made, names = in_order(owner), {name_in(file) for file, _ in markdown_files(path)}
    of_rows = Page.objects.filter(row_list__isnull=False)
    assert of_rows.count() == sum(lists)
    made += [(page.title, page) for page in of_rows]
    assert (len(made), job["counts"]["pages"], job["counts"]["failed"]) == (pages, pages, 0)
    assert title in dict(made)
    assert [table.row_count for table in List.objects.all()] == lists
    assert not [note for note in job["notes"]["brokenLinks"] if name_in(note["message"]) in names]
    assert not [(path, found) for path, page in made for found in raw_syntax(page)]
    assert not list(missed_headings(made))
    used = {address.partition("#")[0] for _, page in made for address in addresses(page)} - {""}
    assert {url for url in used if url.startswith("/page/")} <= {page.get_absolute_url() for _, page in made}
    assert not [url for url in used if ":" not in url and name_in(url) in names]
    assert not list(tree_problems())
