"""What history stores, as a multiple of the text's size, for an hour of typing and for a script's day.

It calls the real routes in one process, with the clock moved. A save comes every second, as from an editor.
"""

import os
import random
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta

import django
import time_machine

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from django.conf import settings  # noqa: E402
from django.db import connection  # noqa: E402
from django.db.models import Model  # noqa: E402
from django.test.utils import setup_databases, setup_test_environment, teardown_databases  # noqa: E402

from apps.documents.models import Revision  # noqa: E402
from apps.pages.models import PageRevision, PageVersion, PageWear  # noqa: E402
from benchmarks.pages import VOCABULARY, WEIGHTS, paragraphs  # noqa: E402
from tests.support.history import DocumentText, PageText  # noqa: E402
from tests.support.people import Person  # noqa: E402

TARGET, HOUR = 20, 3600
#: The paragraphs that the text starts with, and the chances at each word of cutting or rewording a sentence.
WRITERS = {
    "a new text": (0, 0.004, 0.002),
    "revising 10 KB": (25, 0.008, 0.008),
    "rewording 2 KB": (5, 0.01, 0.5),
}


def hour_of_typing(text: list[str], cutting: float, rewording: float) -> Iterator[int]:
    """Changes `text`, and yields the seconds that each change took. One word in thirteen gets a typo."""
    chance, at = random.Random(1), len(text) - 1

    def word() -> str:
        return " " + chance.choices(VOCABULARY, cum_weights=WEIGHTS)[0]

    while True:
        luck, place = chance.random(), chance.randrange(len(text))
        start = chance.randrange(len(text[place]) + 1)
        if luck < cutting:
            text[place] = text[place][:start] + text[place][start + chance.randint(40, 160) :]
            yield 1
        elif luck < cutting + rewording:
            for offset in range(start, min(start + 70, len(text[place])), 7):
                text[place] = text[place][:offset] + word() + text[place][offset + 7 :]
                yield 2
        elif luck > 0.995:
            at = place
            yield chance.randint(20, 100)
        elif luck > 0.92:
            text[at] += "xq"
            yield 1
            text[at] = text[at][:-2]
            yield 1
        else:
            if len(text[at]) > 400:
                text.insert(at := at + 1, "")
            more = word()
            text[at] += more[:4]
            yield 1
            text[at] += more[4:]
            yield 1


def stored_bytes(model: type[Model], **where: object) -> int:
    """Every column of the rows, as the database holds it."""
    statement, parameters = model._default_manager.filter(**where).query.sql_with_params()
    with connection.cursor() as cursor:
        cursor.execute(statement, parameters)
        values = (value for row in cursor.fetchall() for value in row if value is not None)
        return sum(
            len(value if isinstance(value, bytes | memoryview) else str(value).encode()) for value in values
        )


def report(name: str, text: PageText | DocumentText, words: str) -> None:
    """The size is that of the words alone, without the JSON around a page's."""
    size, count = len(words.encode()), len(text.versions())
    if isinstance(text, PageText):
        versions = sum(stored_bytes(model, page=text.id) for model in (PageVersion, PageWear)) / size
        bases = stored_bytes(PageRevision, page=text.id) / size
        stored = f"{versions + bases:.1f} times (versions {versions:.1f}, merge bases {bases:.1f})"
    else:
        stored = f"{stored_bytes(Revision, document_uuid=text.id, documents=None) / size:.1f} times"
    print(f"{name}: {size / 1000:.1f} KB, {count} versions, {stored}", flush=True)


def main() -> None:
    owner = Person("writer")
    for room, kind in ((PageText, "page"), (DocumentText, "document")):
        with time_machine.travel(datetime.now(UTC), tick=False) as clock:
            for name, (blocks, *habits) in WRITERS.items():
                lines = [line for number in range(blocks // 5) for line in paragraphs(number)] or [""]
                text, passed = room(owner, "\n".join(lines)), 0
                for seconds in hour_of_typing(lines, *habits):
                    clock.shift(timedelta(seconds=seconds))
                    text.save("\n".join(lines))
                    if (passed := passed + seconds) >= HOUR:
                        break
                report(f"{kind}, an hour of {name} (target {TARGET})", text, "\n".join(lines))
            text = room(owner)
            for minute in range(24 * 60):
                clock.shift(timedelta(minutes=1))
                text.save(words := "\n".join(paragraphs(minute)), by=owner.key)
            report(
                f"{kind}, rewritten each minute for a day (limit {settings.MAX_HISTORY_VERSIONS})",
                text,
                words,
            )


setup_test_environment()
databases = setup_databases(verbosity=0, interactive=False)
try:
    main()
finally:
    teardown_databases(databases, verbosity=0)
