"""A workspace of pages of 2 KB, in words that are as unevenly used as a language's.

Run with a server's environment, it adds the pages numbered from one argument to the other.
"""

import random
import sys
from itertools import accumulate

from tests.support.documents import doc

SYLLABLES = [first + second for first in "bdfgklmnprstv" for second in "aeiou"]
VOCABULARY = [a + b + c for a in SYLLABLES[:30] for b in SYLLABLES[30:] for c in SYLLABLES[::3]]
random.Random(0).shuffle(VOCABULARY)
WEIGHTS = list(accumulate(1 / rank for rank in range(1, len(VOCABULARY) + 1)))
#: In nearly every page, and the whole title of one; and in five pages.
COMMON, RARE = VOCABULARY[0], "zeppelin"
CHILDREN = 50


def paragraphs(number: int) -> list[str]:
    words = random.Random(number).choices(VOCABULARY, cum_weights=WEIGHTS, k=290)
    words[7:8] = [RARE] if number in range(100, 600, 100) else words[7:8]
    return [" ".join(words[start : start + 58]) for start in range(0, 290, 58)]


def title(number: int) -> str:
    return COMMON if number == 0 else " ".join(random.Random(-number).sample(VOCABULARY, 3))


def page_id(number: int) -> str:
    return f"{number:026}"


def parent_of(number: int) -> int | None:
    """Twenty are at the top, and the rest fill them and then each other with fifty each."""
    return None if number < 20 else (number - 20) // CHILDREN


def add_pages(start: int, end: int) -> None:
    import django

    django.setup()
    from django.db import connection, transaction

    from apps.core.bulk import batched
    from apps.pages.models import Page
    from apps.pages.searching import index_pages
    from apps.workspaces.models import Workspace

    workspace = Workspace.objects.get()

    def page(number: int) -> Page:
        above, at = [], number
        while (at := parent_of(at)) is not None:
            above.insert(0, page_id(at))
        place = {"parent_id": above[-1] if above else None, "path": "".join(f"{each}/" for each in above)}
        text = {"title": title(number), "content": doc(*paragraphs(number))}
        return Page(
            pk=page_id(number), workspace=workspace, depth=len(above), position=number, **place, **text
        )

    for numbers in batched(range(start, end), 1000):
        with transaction.atomic():
            index_pages(Page.objects.bulk_create(map(page, numbers)))
    if connection.vendor == "postgresql":
        connection.cursor().execute("ANALYZE")


if __name__ == "__main__":
    add_pages(*map(int, sys.argv[1:]))
