from datetime import timedelta

import pytest
from django.utils import timezone

from apps.lists.models import List
from apps.lists.starters import STARTERS
from tests.support.lists import Table
from tests.support.people import declined


@pytest.mark.parametrize("name", STARTERS)
def test_a_starter_has_its_columns_and_views_and_no_rows(owner, name):
    table, starter = Table(owner, starter=name), STARTERS[name]
    assert table.types() == {each["key"]: each["type"] for each in starter.fields}
    for view, settings in zip(table.read()["views"], starter.views, strict=True):
        assert (view | settings, table.rows(f"view={view['id']}")) == (view, [])


def test_the_views_of_tasks_show_what_is_mine_and_what_is_late(owner):
    past, coming = (str(timezone.now().date() + timedelta(days)) for days in (-3, 3))
    rows = [
        {"task": "Late", "due": past, "assignee": [owner.user.pk]},
        {"task": "Finished", "due": past, "status": "Done", "assignee": [owner.user.pk]},
        {"task": "Coming", "due": coming, "status": "Doing"},
        {"task": "Some day"},
    ]
    table = Table(owner, starter="tasks", rows=rows, timeZone="Europe/Lisbon")
    views = {view["name"]: f"view={view['id']}" for view in table.views()}
    assert table.values("overdue") == [True, False, False, False]
    assert table.values("task", views["My tasks"]) == table.values("task", views["Overdue"]) == ["Late"]
    assert table.read()["schema"]["fields"][-1]["timeZone"] == "Europe/Lisbon"


@pytest.mark.parametrize(
    "body", [{"starter": "diary"}, {"starter": "tasks", "schema": {"fields": [{"key": "a", "type": "text"}]}}]
)
def test_an_unknown_starter_or_one_with_a_schema_is_refused(owner, body):
    assert "starter" in declined(owner.post("/api/lists", {"title": "Jobs", **body}), 400)
    assert not List.objects.exists()
