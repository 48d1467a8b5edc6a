from importlib import import_module

import pytest
from django.apps import apps

from apps.notifications.services import notify_about
from apps.things.orphans import problems
from tests.support.access import grant, restrict
from tests.support.backups import backup, restore
from tests.support.people import count_queries, ok, refused


def tell(recipient, actor, thing, title="Secret plan"):
    notify_about(recipient=recipient.user, thing=thing, actor=actor.user, type="share", title=title)


def seen(person, resting=()):
    """The titles, once every place that shows them agrees."""
    listed = ok(person.get("/api/notifications"))
    titles = [each["title"] for each in listed["notifications"]]
    assert listed["unreadCount"] == len(titles)
    assert sorted(each["title"] for each in backup(person)["data"]["notifications"]) == sorted(
        [*titles, *resting]
    )
    assert ("Secret plan" in person.get("/inbox").text) == ("Secret plan" in titles)
    return titles


@pytest.fixture
def page(owner, teammate):
    address = f"/page/{owner.page()}"
    tell(teammate, owner, address)
    return address


def test_a_notice_is_hidden_while_its_thing_is(owner, teammate, page):
    (note,) = ok(teammate.get("/api/notifications"))["notifications"]
    url = f"/api/notifications/{note['id']}"
    assert note["linkUrl"] == page
    restrict(page, owner)
    ok(teammate.post("/api/notifications/read-all"))
    tell(teammate, owner, None, "Refused")
    assert seen(teammate) == ["Refused"]
    for reply in (teammate.get(url), teammate.patch(url, {"action": "read"}), teammate.delete(url)):
        refused(reply, 404)
    grant(page, "viewer", teammate)
    assert seen(teammate) == ["Refused", "Secret plan"]


def test_a_notice_rests_in_the_trash_and_goes_with_its_thing(owner, teammate, page):
    url = page.replace("/page/", "/api/pages/")
    ok(owner.delete(url))
    assert seen(teammate, resting=["Secret plan"]) == []  # A backup keeps it, as it does the page.
    ok(owner.post(f"{url}/restore"))
    assert seen(teammate) == ["Secret plan"]
    ok(owner.delete(f"{url}?permanent=true"))
    assert not teammate.user.notifications.exists()


def test_nobody_hears_of_their_own_deeds(owner, page):
    tell(owner, owner, page)
    assert seen(owner) == []


def test_a_restored_notice_is_still_tied_unless_its_thing_has_gone(owner, teammate, page):
    other = owner.page()
    tell(teammate, owner, f"/page/{other}", "Gone")
    file = backup(teammate)
    ok(owner.delete(f"/api/pages/{other}?permanent=true"))
    restore(teammate, file)
    restrict(page, owner)
    assert (seen(teammate), list(problems())) == (["Gone"], [])


def test_more_notices_take_no_more_queries(owner, teammate, page):
    few = count_queries(lambda: teammate.get("/api/notifications"))
    for _ in range(3):
        tell(teammate, owner, f"/page/{owner.page()}")
    assert count_queries(lambda: teammate.get("/api/notifications")) == few


def test_an_upgrade_ties_the_notices_of_comments_and_no_others(owner, teammate):
    page = owner.page()
    owner.comment(page, "@Teammate")
    ok(teammate.post("/api/notifications", {"title": "Mine", "type": "mention", "pageId": page}), 201)
    notices = teammate.user.notifications.order_by("created_at")
    notices.update(thing=None)
    import_module("apps.notifications.migrations.0002_about_things").tie_comment_notices(apps, None)
    assert [each.thing for each in notices] == [f"/page/{page}", None]
