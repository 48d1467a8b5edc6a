"""A search among 10,000 pages of 2 KB and among 100,000; and what indexing costs a document."""

import random
import subprocess
import sys
import time
from itertools import accumulate

from benchmarks.harness import running_server, seconds

SYLLABLES = [first + second for first in "bdfgklmnprstv" for second in "aeiou"]
VOCABULARY = [a + b + c for a in SYLLABLES[:30] for b in SYLLABLES[30:] for c in SYLLABLES[::3]]
random.Random(0).shuffle(VOCABULARY)
WEIGHTS = list(accumulate(1 / rank for rank in range(1, len(VOCABULARY) + 1)))  # As in a language.
QUERIES = {"common": VOCABULARY[0], "rare": "zeppelin", "prefix": VOCABULARY[0][:4], "typo": "zepelin"}


def paragraphs(number: int) -> list[str]:
    words = random.Random(number).choices(VOCABULARY, cum_weights=WEIGHTS, k=290)
    words[7:8] = ["zeppelin"] if number in range(100, 600, 100) else words[7:8]
    return [" ".join(words[start : start + 58]) for start in range(0, 290, 58)]


def title(number: int) -> str:
    return QUERIES["common"] if number == 0 else " ".join(random.Random(-number).sample(VOCABULARY, 3))


def load(start: int, end: int) -> None:
    """Runs in a process with the server's settings."""
    import django

    django.setup()
    from django.db import connection, transaction

    from apps.core.bulk import batched
    from apps.documents.markdown.skimming import skim
    from apps.pages.models import Page
    from apps.pages.searching import index_pages
    from apps.search import index
    from apps.search.terms import Item
    from apps.workspaces.models import Workspace
    from tests.support.documents import doc

    workspace = Workspace.objects.get()
    for numbers in batched(range(start, end), 1000):
        with transaction.atomic():
            pages = (Page(workspace=workspace, title=title(n), content=doc(*paragraphs(n))) for n in numbers)
            index_pages(Page.objects.bulk_create(pages))
    texts = ["# Title\n\n" + "\n\n".join(paragraphs(-n)) for n in range(1, 2001)]
    with transaction.atomic():
        began = time.process_time()
        index.put(Item("x", str(n), "Name", (s := skim(t)).text, [], s.headings) for n, t in enumerate(texts))
        print(f"indexing a document of 2 KB: {(time.process_time() - began) / 2:.2f} ms of CPU")
        transaction.set_rollback(True)
    connection.cursor().execute("ANALYZE" if connection.vendor == "postgresql" else "SELECT 1")


def main() -> None:
    with running_server() as server:
        client, took = server.sign_up(), {}
        for start, end in ((0, 10_000), (10_000, 100_000)):
            subprocess.run(
                [sys.executable, "-m", __spec__.name, str(start), str(end)], env=server.env, check=True
            )
            for name, query in QUERIES.items():
                took[name, end] = seconds(lambda: client.get(f"/api/search?q={query}").raise_for_status(), 21)  # noqa: B023
            first = client.get(f"/api/search?q={QUERIES['common']}").json()["results"][0]["title"]
            print(f"{end:,} pages: the exact title is first: {first == QUERIES['common']}")
    for name in QUERIES:
        few, many = took[name, 10_000], took[name, 100_000]
        print(f"{name}: {few * 1000:.1f} ms, then {many * 1000:.1f} ms: {many / few:.1f} times")


if __name__ == "__main__":
    load(*map(int, sys.argv[1:])) if sys.argv[1:] else main()
