"""What an app gets by declaring a table. Each test declares a model of ours anew, in another way."""

import pytest
from django.core.exceptions import ImproperlyConfigured

from apps.attachments.models import Attachment, PersonalLink
from apps.backups.discovery import declarations, discover
from apps.backups.format.catalogue import TABLES, set_tables
from apps.backups.format.columns import Address, Ref
from apps.backups.format.inferring import plain_columns
from apps.backups.format.table import Table
from apps.comments.models import Comment, Thread
from apps.documents.models import Asset
from apps.notifications.models import Notification
from apps.schedule.models import ScheduledTask
from tests.support.backups import SAMPLES, backup, restore, row_of
from tests.support.people import refused


@pytest.fixture
def declare():
    def instead_of_ours(*tables):
        models = {table.model for table in tables}
        set_tables([*tables, *(table for table in TABLES.values() if table.model not in models)])

    yield instead_of_ours
    discover()


@pytest.fixture
def pins(declare, owner, made):
    """Rows that point at things of every kind by their addresses."""
    columns = plain_columns(Notification, title=Address())
    declare(Table("pins", Notification, columns))
    Notification.objects.all().delete()
    addresses = addresses_in(backup(owner))
    for address in addresses:
        Notification.objects.create(user=owner.user, type="pin", title=address)
    return addresses


def addresses_in(file):
    return [
        f"/page/{row_of(file, 'pages', title='Top')['id']}",
        f"/project/{file['data']['projects'][0]['id']}",
        f"/document/{row_of(file, 'documents', name='Notes')['uuid']}",
        f"/list/{row_of(file, 'lists', title='Things')['id']}",
    ]


def pinned(person):
    return sorted(Notification.objects.filter(user=person.user).values_list("title", flat=True))


def test_each_app_speaks_only_for_its_own_models_and_those_of_libraries():
    modules = declarations()
    for label, module in modules.items():
        named = {name.split(".")[0] for name in getattr(module, "LEFT_OUT", ())}
        carried = {table.model._meta.app_label for table in getattr(module, "TABLES", ())}
        assert (named & modules.keys()) | carried <= {label}


def test_a_name_and_a_model_bring_rows_into_a_backup_and_back(declare, owner, made, outsider):
    Notification.objects.create(user=outsider.user, type="custom", title="Not the owner's")
    declare(
        Table("remarks", Comment), Table("talks", Thread), Table("inbox", Notification), Table("art", Asset)
    )
    assert list(TABLES).index("pages") < list(TABLES).index("talks") < list(TABLES).index("remarks")
    file = backup(owner)
    assert all(file["stats"][name] for name in ("remarks", "talks", "inbox", "art"))
    assert "Not the owner's" not in [row["title"] for row in file["data"]["inbox"]]
    Thread.objects.all().delete()
    Notification.objects.create(user=owner.user, type="custom", title="Later")

    restore(owner, file)

    again = backup(owner)
    assert again["stats"] == file["stats"]
    for name in ("remarks", "talks", "inbox"):
        assert again["data"][name] == file["data"][name]
    assert pinned(outsider) == ["Not the owner's"]


def test_a_row_that_refers_to_an_attachment_takes_it_along(declare, owner, outsider):
    owner.attach(owner.page(), b"kept", "kept.txt")
    PersonalLink.objects.create(user=owner.user, attachment=Attachment.objects.get(), kind="list", key="a")
    declare(Table("keepsakes", PersonalLink))

    restore(outsider, backup(owner))

    copy = PersonalLink.objects.get(user=outsider.user).attachment
    assert outsider.get(copy.url).getvalue() == b"kept"
    assert copy != PersonalLink.objects.get(user=owner.user).attachment


def test_a_file_that_lacks_a_table_leaves_its_rows_unless_they_hang_on_what_is_replaced(declare, owner, made):
    declare(Table("inbox", Notification))
    file = backup(owner)
    inbox = file["data"].pop("inbox")
    del file["data"]["commentThreads"], file["data"]["comments"]

    restore(owner, file)

    again = backup(owner)["data"]
    assert (again["inbox"], again["commentThreads"]) == (inbox, [])


def test_addresses_follow_the_ids_that_change(pins, owner, outsider):
    restore(outsider, backup(owner))

    assert pinned(outsider) == sorted(addresses_in(backup(outsider)))
    assert not set(pinned(outsider)) & set(pins)
    assert pinned(owner) == sorted(pins)


def test_a_row_goes_with_the_thing_that_its_address_names(pins, owner, outsider):
    foreign = f"/page/{outsider.page()}"
    Notification.objects.create(user=owner.user, type="pin", title=foreign)
    file = backup(owner)
    assert sorted(row["title"] for row in file["data"]["pins"]) == sorted(pins)

    restore(owner, file)
    assert pinned(owner) == sorted([*pins, foreign])
    restore(owner, (SAMPLES / "1.0.0.json").read_bytes())
    assert pinned(owner) == sorted([*pins[1:], foreign])


def test_no_address_can_lead_outside_the_file(pins, owner, outsider):
    file = backup(owner)
    for address in (f"/page/{outsider.page()}", pins[0].replace("/page/", "/list/"), "/nothing/1"):
        file["data"]["pins"][0]["title"] = address
        assert "is the address of nothing in the file" in refused(owner.post("/api/restore", file), 400)


def test_a_declaration_that_cannot_work_is_refused_at_start_up(declare):
    with pytest.raises(ImproperlyConfigured, match="whose"):
        declare(Table("timetable", ScheduledTask))
    with pytest.raises(ImproperlyConfigured, match="same name"):
        declare(Table("pages", Notification))
    with pytest.raises(ImproperlyConfigured, match="refers to nothing"):
        declare(Table("talks", Thread, plain_columns(Thread, page_id=Ref("absent"))))
    with pytest.raises(ImproperlyConfigured, match="ring"):
        declare(Table("commentThreads", Thread, plain_columns(Thread, page_id=Ref("comments"))))
