import posixpath
import re
from urllib.parse import unquote

import pytest

from apps.lists.models import List
from apps.pages.services.repair import tree_problems
from tests.support.corpora import corpus, markdown_files
from tests.support.imports import addresses, imported, in_order


def name_in(link):
    name = posixpath.basename(re.split(r"[#|]", unquote(link).strip("![]"))[0].rstrip("/"))
    return name.removesuffix(".md").lower()


@pytest.mark.parametrize(
    ("name", "pages", "lists", "title"),
    [
        ("notion-export", 280, [269], "Notion export/Getting Started on Mobile/Example sub page"),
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
    assert (len(made), job["counts"]["pages"], job["counts"]["failed"]) == (pages, pages, 0)
    assert title in dict(made)
    assert [table.row_count for table in List.objects.all()] == lists
    assert not [note for note in job["notes"]["brokenLinks"] if name_in(note["message"]) in names]
    used = {address for _, page in made for address in addresses(page)}
    assert {url for url in used if url.startswith("/page/")} <= {page.get_absolute_url() for _, page in made}
    assert not [url for url in used if ":" not in url and name_in(url) in names]
    assert not list(tree_problems())
