"""Mentions of people in a page's text, and the tasks that have them."""

from datetime import timedelta

import time_machine
from django.utils import timezone

from apps.richtext.markdown import to_markdown
from tests.support.access import restrict
from tests.support.backups import backup, restore
from tests.support.coediting import Copy
from tests.support.documents import doc, node, p
from tests.support.people import ok


def at(person):
    return node("personMention", userId=person.user.pk, name=person.user.name)


def tasks(*lines, checked=False):
    return node("taskList", *(node("taskItem", p(*line), checked=checked) for line in lines))


def mine(person):
    return ok(person.get("/api/my-tasks"))["tasks"]


def tick(person, task, checked=True):
    return person.patch(f"/api/pages/{task['pageId']}/tasks/{task['id']}", {"checked": checked})


def notices(person):
    return [
        (each["title"], each["message"]) for each in ok(person.get("/api/notifications"))["notifications"]
    ]


def editing(person, page):
    return Copy(lambda body: ok(person.post(f"/api/pages/{page}/sync", body)))


def test_a_person_is_told_once_and_again_when_they_are_mentioned_later(owner, teammate):
    first, second = p("Ask ", at(teammate), " and ", at(owner)), p(at(teammate), " agreed")
    page = owner.page("Notes", content=doc(first))
    ok(owner.patch(f"/api/pages/{page}", {"content": doc(first, first)}))
    assert notices(teammate) == [("Owner mentioned you in “Notes”", "Ask @Teammate and @Owner")]
    assert notices(owner) == []

    with time_machine.travel(timezone.now() + timedelta(hours=1)):
        ok(owner.patch(f"/api/pages/{page}", {"content": doc("Moved", first, first)}))
        assert len(notices(teammate)) == 1
        copy = editing(owner, page)
        copy.sync(update=copy.write("Moved", first, first, second))
        assert notices(teammate)[0][1] == "@Teammate agreed"


def test_whoever_cannot_open_the_page_hears_nothing_and_has_no_task(owner, teammate, outsider):
    owner.page(content=doc(tasks([at(teammate), " and ", at(outsider)])), private=True)

    assert [notices(each) + mine(each) for each in (teammate, outsider)] == [[], []]
    assert not teammate.user.notifications.exists()


def test_my_tasks_are_the_open_ones_with_my_name_by_their_dates(owner, teammate):
    def by(date):
        return node("dateMention", date=date)

    lines = [[at(teammate), " Book"], [at(owner), " Pay"], ["Call ", at(teammate), " ", by("2027-03-04")]]
    owner.page(
        "Monday", content=doc(tasks(*lines), tasks([at(teammate), " Done"], checked=True), p(at(teammate)))
    )
    owner.page(
        "Friday", content=doc(node("toggle", "More", tasks([by("2027-01-02"), " ", at(teammate), " Ship"])))
    )
    owner.page(content=doc(tasks([at(teammate)])), isTemplate=True)
    ok(owner.delete(f"/api/pages/{owner.page(content=doc(tasks([at(teammate)])))}"))

    assert [(task["text"], task["due"], task["pageTitle"]) for task in mine(teammate)] == [
        ("2027-01-02 @Teammate Ship", "2027-01-02", "Friday"),
        ("Call @Teammate 2027-03-04", "2027-03-04", "Monday"),
        ("@Teammate Book", None, "Monday"),
    ]
    assert '<span dir="auto">Book</span>' in teammate.get("/").text


def test_ticking_changes_that_task_alone_also_for_an_open_editor(owner, teammate):
    line = [at(teammate), " Book"]
    page = owner.page(content=doc(tasks(line, line)))
    copy = editing(owner, page)
    second = mine(teammate)[1]
    copy.sync(update=copy.write("Typed since", tasks(line, line)))

    assert ok(tick(teammate, second))["task"]["checked"]
    copy.sync()
    assert [each[:5] for each in to_markdown(doc(*copy.document.blocks())).splitlines()] == [
        "Typed",
        "",
        "- [ ]",
        "- [x]",
    ]
    assert len(mine(teammate)) == 1
    ok(tick(teammate, second, checked=False))
    assert len(mine(teammate)) == 2


def test_a_task_that_was_reworded_or_is_out_of_reach_is_not_ticked(owner, teammate, viewer):
    page = owner.page(content=doc(tasks([at(teammate), at(viewer), " Book"])))
    (task,) = mine(viewer)
    assert (task["mayTick"], tick(viewer, task).status_code) == (False, 403)

    ok(owner.patch(f"/api/pages/{page}", {"content": doc(tasks([at(teammate), " Cancel"]))}))
    assert "reworded" in tick(teammate, task).text
    (task,) = mine(teammate)
    restrict(f"/page/{page}", owner)
    assert (mine(teammate), tick(teammate, task).status_code) == ([], 404)


def test_tasks_follow_their_owner_to_another_account(owner, outsider):
    owner.page(content=doc(tasks([at(owner), " Book"])))

    restore(outsider, backup(owner))

    assert [task["text"] for task in mine(outsider)] == ["@Owner Book"]
