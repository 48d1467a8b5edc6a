"""Makes a team's workspace of `benchmarks.pages`. Run it with a server's environment, and name the steps."""

import random
import sys

import django

from benchmarks.pages import page_id, paragraphs

PAGES, RESTRICTED, PEOPLE, GROUPS, COMMENTED = 50_000, 1000, 200, 20, 3000
#: The first person is in this many groups, and the others in two.
READERS_GROUPS = 5


def join() -> None:
    from apps.accounts.models import User
    from apps.workspaces.models import Group, GroupMember, Membership, Workspace

    workspace, chance = Workspace.objects.get(), random.Random(1)
    people = User.objects.bulk_create(User(email=f"{number}@example.com") for number in range(PEOPLE - 1))
    Membership.objects.bulk_create(
        Membership(workspace=workspace, user=each, role="editor") for each in people
    )
    groups = Group.objects.bulk_create(
        Group(workspace=workspace, name=str(number)) for number in range(GROUPS)
    )
    GroupMember.objects.bulk_create(
        GroupMember(group=group, membership=member)
        for member in Membership.objects.order_by("created_at")
        for group in chance.sample(groups, READERS_GROUPS if member.role == "owner" else 2)
    )


def restrict() -> None:
    """Each has one owner and is open to two groups. The first person owns one in twenty."""
    from apps.accounts.models import User
    from apps.pages.models import Page
    from apps.pages.services.inheritance import refresh
    from apps.things.models import Grant, Restriction
    from apps.workspaces.models import Group

    people, groups = list(User.objects.order_by("date_joined")), list(Group.objects.order_by("name"))
    chance = random.Random(2)
    for count, number in enumerate(chance.sample(range(20, PAGES), RESTRICTED)):
        thing = Restriction.objects.create(thing=f"/page/{page_id(number)}").thing
        Grant.objects.create(
            thing=thing, role="owner", user=chance.choice(people) if count % 20 else people[0]
        )
        Grant.objects.bulk_create(
            Grant(thing=thing, role="editor", group=each) for each in chance.sample(groups, 2)
        )
    for top in Page.objects.filter(parent=None):
        refresh(top)


def comment() -> None:
    from apps.comments.services import start_thread
    from apps.things.access import acting_owner

    for number in random.Random(3).sample(range(PAGES), COMMENTED):
        thing = f"/page/{page_id(number)}"
        start_thread(actor=acting_owner(thing), thing=thing, body=paragraphs(-number)[0])


if __name__ == "__main__":
    django.setup()
    from django.db import connection, transaction

    for step in sys.argv[1:]:
        with transaction.atomic():
            {"join": join, "restrict": restrict, "comment": comment}[step]()
    if connection.vendor == "postgresql":
        connection.cursor().execute("ANALYZE")
