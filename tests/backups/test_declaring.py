"""What an app gets by declaring a table. Each test declares a model of ours anew, in another way."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.db import models

from apps.attachments.models import Attachment, PersonalLink
from apps.backups.discovery import declarations, discover
from apps.backups.format.catalogue import TABLES, set_tables
from apps.backups.format.columns import PLAIN, Address, Ref
from apps.backups.format.inferring import plain_columns
from apps.backups.format.table import Table
from apps.comments.models import Comment, Thread
from apps.core.errors import Invalid
from apps.documents.models import Asset
from apps.notifications.models import Notification
from apps.schedule.models import ScheduledTask
from apps.things.models import Grant
from apps.things.services import give
from tests.support.backups import SAMPLES, backup, restore, row_of, use_every_feature


@pytest.fixture
def declare():
    def instead_of_ours(*tables):
        anew = {table.model for table in tables}
        set_tables([*tables, *(table for table in TABLES.values() if table.model not in anew)])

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
        Table("remarks", Comment),
        Table("commentThreads", Thread, plain_columns(Thread, thing=Address())),
        Table("inbox", Notification),
        Table("art", Asset),
    )
    assert list(TABLES).index("pages") < list(TABLES).index("commentThreads") < list(TABLES).index("remarks")
    file = backup(owner)
    assert all(file["stats"][name] for name in ("remarks", "commentThreads", "inbox", "art"))
    assert "Not the owner's" not in [row["title"] for row in file["data"]["inbox"]]
    Thread.objects.all().delete()
    Notification.objects.create(user=owner.user, type="custom", title="Later")

    restore(owner, file)

    again = backup(owner)
    assert again["stats"] == file["stats"]
    for name in ("remarks", "commentThreads", "inbox"):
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
    del file["data"]["commentThreads"], file["data"]["comments"], file["data"]["threadAttachments"]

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


def test_a_row_about_something_outside_the_file_is_left_out(pins, owner, outsider):
    file = backup(owner)
    pin = row_of(file, "pins", title=pins[0])
    for address in (f"/page/{outsider.page()}", pins[0].replace("/page/", "/list/"), "/nothing/1"):
        pin["title"] = address
        assert restore(owner, file)["stats"]["pins"] == len(pins) - 1
        assert pinned(owner) == sorted(pins[1:])


def test_a_row_whose_address_may_be_empty_is_left_alone_if_it_is_about_someone_elses_thing(
    declare, owner, outsider
):
    declare(Table("pins", Notification, plain_columns(Notification, link_url=Address())))
    about = {"nothing": None, "mine": f"/page/{owner.page()}", "theirs": f"/page/{outsider.page()}"}
    for title, address in about.items():
        Notification.objects.create(user=owner.user, type="pin", title=title, link_url=address)
    file = backup(owner)
    assert [row["title"] for row in file["data"]["pins"]] == ["nothing", "mine"]

    restore(owner, file)

    assert dict(Notification.objects.values_list("title", "link_url")) == about


def test_what_refers_to_a_thing_that_a_restore_deletes_is_forgotten(owner, outsider):
    file = backup(owner)
    made = use_every_feature(owner)
    later = [f"/document/{made.document}", f"/row/{made.table.rows()[0]['id']}", f"/page/{made.top}"]
    later += [f"/project/{made.project.id}", f"/list/{made.table.id}", f"/workspace/{owner.workspace.pk}"]
    for address in later:
        give(address, "owner", user=owner.user)

    restore(owner, file)

    assert list(Grant.objects.all()) == []


def test_a_restored_thing_that_has_a_keeper_gets_their_grant(owner, made, outsider):
    restore(outsider, backup(owner))

    data = backup(outsider)["data"]
    kept = {(f"/{kind}/{row['id']}", "owner") for kind in ("project", "list") for row in data[f"{kind}s"]}
    grants = Grant.objects.filter(user=outsider.user).exclude(thing__startswith="/page/")
    assert set(grants.values_list("thing", "role")) == kept
    assert len(kept) >= 3


@pytest.mark.parametrize(
    ("field", "value", "written", "bad"),
    [
        (models.FloatField(), 1.5, 1.5, [True, "1.5", 10**400]),
        (models.DateField(), date(2025, 1, 31), "2025-01-31", [1, "", "2025-02-31"]),
        (models.DecimalField(max_digits=4, decimal_places=2), Decimal("1.10"), "1.10", [1.1, "NaN", "100.5"]),
    ],
)
def test_a_plain_column_carries_floats_dates_and_decimals(field, value, written, bad):
    assert PLAIN.write([value], "") == written
    assert PLAIN.read(written, field) == value
    for each in bad:
        with pytest.raises(Invalid):
            PLAIN.read(each, field)


def test_a_declaration_that_cannot_work_is_refused_at_start_up(declare):
    with pytest.raises(ImproperlyConfigured, match="whose"):
        declare(Table("timetable", ScheduledTask))
    with pytest.raises(ImproperlyConfigured, match="same name"):
        declare(Table("pages", Notification))
    with pytest.raises(ImproperlyConfigured, match="refers to nothing"):
        declare(Table("talks", Thread, plain_columns(Thread, thing=Ref("absent"))))
    with pytest.raises(ImproperlyConfigured, match="ring"):
        declare(Table("commentThreads", Thread, plain_columns(Thread, thing=Ref("comments"))))
