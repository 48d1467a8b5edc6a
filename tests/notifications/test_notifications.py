from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from apps.core.api.fields import camel, timestamp
from apps.notifications.tasks import wake_snoozed
from tests.support.people import ok, refused

FULL = {
    "type": "deploy",
    "title": "Deployment complete",
    "message": "v2.1.0 is out",
    "image_url": "https://example.com/a.png",
    "video_url": "https://example.com/a.mp4",
    "link_url": "https://example.com/releases",
    "link_text": "View release",
    "page_id": "01HPAGE",
    "metadata": {"snake_key": 1, "camelKey": 2},
}
SOON = timestamp(timezone.now() + timedelta(days=1))


class Inbox:
    """The same calls in either dialect. Keys are written here in snake_case."""

    def __init__(self, client, url, spell):
        self.client, self.url, self.spell = client, url, spell

    def spelled(self, fields):
        return {self.spell(name): value for name, value in fields.items()}

    def add(self, title="Note", *actions, **fields):
        note = ok(self.client.post(self.url, self.spelled({"title": title, **fields})), 201)["notification"]
        for action in actions:
            change = self.spelled({"action": action, "snoozed_until": SOON})
            note = ok(self.client.patch(f"{self.url}/{note['id']}", change))["notification"]
        return note

    def titles(self, query=""):
        return [note["title"] for note in ok(self.client.get(f"{self.url}?{query}"))["notifications"]]


@pytest.fixture(params=["v1", "internal"])
def inbox(request, owner):
    return (
        Inbox(owner.key, "/api/v1/notifications", str)
        if request.param == "v1"
        else Inbox(owner, "/api/notifications", camel)
    )


def test_create_read_list_and_delete(inbox):
    note = inbox.add(**FULL)
    blank = dict.fromkeys(["snoozed_until", "read_at", "archived_at"])
    assert note == inbox.spelled(
        {**FULL, **blank, "status": "unread", "id": note["id"], "created_at": note[inbox.spell("created_at")]}
    )
    url = f"{inbox.url}/{note['id']}"
    assert ok(inbox.client.get(url)) == {"notification": note}
    rest = inbox.spelled({"unread_count": 1, "has_more": False, "next_cursor": None})
    assert ok(inbox.client.get(inbox.url)) == {"notifications": [note], "unread_count": 1, **rest}
    assert ok(inbox.client.delete(url)) == {"success": True}
    refused(inbox.client.get(url), 404)


def test_defaults(inbox):
    assert inbox.add().items() >= {"type": "custom", "message": None, "metadata": {}}.items()


@pytest.mark.parametrize(
    ("actions", "status", "times"),
    [
        (["read"], "read", {"read_at"}),
        (["read", "unread"], "unread", set()),
        (["accept"], "accepted", {"read_at"}),
        (["snooze"], "snoozed", {"snoozed_until"}),
        (["snooze", "read"], "read", {"read_at"}),
        (["archive"], "archived", {"archived_at"}),
        (["archive", "archive", "unarchive"], "unread", set()),
        (["accept", "archive", "unarchive"], "accepted", {"read_at"}),
        (["snooze", "archive", "unarchive"], "snoozed", {"snoozed_until"}),
        (["read", "unarchive"], "read", {"read_at"}),
    ],
)
def test_actions(inbox, actions, status, times):
    note = inbox.add("Note", *actions)
    assert note["status"] == status
    assert {name for name in ("read_at", "snoozed_until", "archived_at") if note[inbox.spell(name)]} == times


def test_filters_and_a_snooze_that_runs_out(inbox):
    for title, *actions in (
        ["unread"],
        ["read", "read"],
        ["snoozed", "snooze"],
        ["accepted", "accept"],
        ["archived", "archive"],
    ):
        inbox.add(title, *actions)
        assert inbox.titles(f"status={title}") == [title]
    assert inbox.titles("status=active") == ["accepted", "snoozed", "read", "unread"]
    assert (
        inbox.titles() == inbox.titles("status=all") == ["archived", "accepted", "snoozed", "read", "unread"]
    )
    with time_machine.travel(timezone.now() + timedelta(days=2)):
        for _ in range(2):
            reply = ok(inbox.client.get(f"{inbox.url}?status=unread"))
            assert ([note["status"] for note in reply["notifications"]], reply["unread_count"]) == (
                ["unread"] * 2,
                2,
            )
            assert inbox.titles("status=snoozed") == []
            wake_snoozed.delay()
        ok(inbox.client.post(f"{inbox.url}/read-all"))
        assert inbox.titles("status=read") == ["snoozed", "read", "unread"]


def test_the_cursor_holds_while_more_arrive(inbox):
    for title in "abc":
        inbox.add(title)
    first = ok(inbox.client.get(f"{inbox.url}?limit=2"))
    inbox.add("d")
    assert (first[inbox.spell("has_more")], first["unread_count"]) == (True, 3)
    assert inbox.titles(f"cursor={first[inbox.spell('next_cursor')]}") == ["a"]


def test_bad_input(inbox):
    note = inbox.add()
    for body in ({}, {"title": ""}, {"title": 5}, {"title": "x", "metadata": []}):
        refused(inbox.client.post(inbox.url, body), 400)
    snoozes = [
        {"action": "snooze", "snoozed_until": time} for time in (None, "soon", 5, "9999-12-31T23:59:59-10:00")
    ]
    for body in ({}, {"action": "shred"}, {"action": ["read"]}, {"action": "snooze"}, *snoozes):
        refused(inbox.client.patch(f"{inbox.url}/{note['id']}", inbox.spelled(body)), 400)
    refused(inbox.client.get(f"{inbox.url}?status=lost"), 400)
    assert ok(inbox.client.get(inbox.url))["notifications"] == [note]


@pytest.mark.parametrize(
    ("url", "shown"),
    [
        (
            "https://youtu.be/abcdefghijk?t=1",
            '<iframe src="https://www.youtube-nocookie.com/embed/abcdefghijk"',
        ),
        ("https://vimeo.com/12345", '<iframe src="https://player.vimeo.com/video/12345"'),
        ("https://youtube.com.example.com/embed/abcdefghijk", "<video src="),
    ],
)
def test_only_known_players_are_framed(owner, url, shown):
    ok(owner.post("/api/notifications", {"title": "Watch", "videoUrl": url}), 201)
    assert shown in owner.get("/inbox").text
