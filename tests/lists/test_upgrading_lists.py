from django.core.management import call_command

from apps.attachments.models import PersonalLink
from apps.lists.models import ListAttachment
from apps.things.models import Grant
from tests.support.lists import Table
from tests.support.people import ok
from tests.support.trash import bring_back, trash_of


def test_released_lists_keep_their_owner_their_attachments_and_their_place_in_the_trash(
    transactional_db, owner, teammate
):
    attachment = owner.attach(owner.page(private=True)).rpartition("/")[2]
    kept, binned = Table(owner), Table(owner, rows=[{"name": "a"}], title="Binned")
    ok(owner.delete(binned.url))
    try:
        call_command("migrate", "lists", "0001_initial", verbosity=0)
        Grant.objects.filter(thing__startswith="/list/").delete()
        PersonalLink.objects.create(user=owner.user, kind="list", key=kept.id, attachment_id=attachment)
    finally:
        call_command("migrate", verbosity=0)
    assert list(ListAttachment.objects.values_list("list", "attachment")) == [(kept.id, attachment)]
    assert trash_of(owner)["Binned"]["contents"] == "1 row"
    bring_back(owner, "Binned")
    assert [len(ok(each.get("/api/lists"))["lists"]) for each in (owner, teammate)] == [2, 0]
