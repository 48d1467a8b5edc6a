import json

from django.core.management import call_command
from django.db import connection

from tests.support.history import DocumentText, PageText, prose

TEXTS = [f"{prose(number, 300)} \\n \\x00 'é' \"🙂\" %s" for number in range(23)]


def column(table):
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT content FROM {table} ORDER BY id")
        return [row[0] for row in cursor.fetchall()]


def test_plain_texts_are_compressed_in_batches_and_open_unchanged(transactional_db, owner):
    texts = [PageText(owner, TEXTS[0]), DocumentText(owner, TEXTS[0])]
    for text in texts:
        for state in TEXTS[1:]:
            text.save(state)
    before = [text.versions() for text in texts]
    try:
        call_command("migrate", "pages", "0003", verbosity=0)
        call_command("migrate", "documents", "0002", verbosity=0)
        assert column("documents_revision") == TEXTS
        assert [*map(json.loads, column("pages_pageversion"))] == [*map(PageText.content, TEXTS[:-1])]
    finally:
        call_command("migrate", verbosity=0)
    assert [text.versions() for text in texts] == before
    assert sum(map(len, column("documents_revision"))) < sum(map(len, TEXTS))
