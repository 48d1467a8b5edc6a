import pytest
from django.db import transaction

from apps.core import events
from apps.core.events.feeds import TableReader
from apps.core.models import Event


def test_the_table_gives_each_committed_event_once(db, settings):
    settings.REDIS_URL = ""
    events.publish(("old", {}))
    reader = TableReader()
    with pytest.raises(ZeroDivisionError), transaction.atomic():  # noqa: PT012
        events.publish(("undone", {}))
        raise ZeroDivisionError
    events.publish(("a", {"n": 1}), ("b", {}))
    assert (reader.read(), reader.read()) == ([("a", {"n": 1}), ("b", {})], [])


def test_an_event_that_commits_after_a_later_one_is_not_missed(db):
    reader = TableReader()
    for number, topic in ((2, "quick"), (1, "slow")):
        Event.objects.create(id=number, topic=topic, data={})
        assert reader.read() == [(topic, {})]
    assert reader.read() == []
