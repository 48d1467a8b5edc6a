"""Random trees, restrictions and grants among three people, each of whom backs up and restores."""

import io
import json
import random

import pytest
from django.core.management import call_command

from apps.core.roles import Role
from apps.pages.access import pages_of
from apps.pages.models import Page, PageTag, Tag
from apps.things.access import facts_of, people_given
from apps.things.models import Grant, Restriction
from tests.support.access import grant, group, restrict
from tests.support.backups import backup, restore
from tests.support.people import Person, ok


class World:
    """Ann's team has Bob in it. Bob and Cat each have a workspace to themselves."""

    def __init__(self, seed):
        self.random, self.count = random.Random(seed), 0
        self.people = ann, bob, cat = Person("ann"), Person("bob"), Person("cat")
        ann.workspace.memberships.create(user=bob.user, role=Role.EDITOR)
        self.homes = {ann: [ann.workspace], bob: [ann.workspace, bob.workspace], cat: [cat.workspace]}
        self.grantees = [*self.people, *self.people, group(ann.workspace, "Bobs", bob), cat.workspace]
        for person in self.people:
            person.tag()

    def step(self):
        person = self.random.choice(self.people)
        editable = list(pages_of(person.user, Role.EDITOR).filter(trashed_at=None).order_by("title"))
        changes = [self.share, self.share, self.restrict, self.tag, self.move, self.trash, self.delete]
        if editable and self.random.random() < 0.45:
            self.random.choice(changes)(person, self.random.choice(editable), editable)
            return
        self.count += 1
        parent = self.random.choice(editable) if editable and self.random.random() < 0.75 else None
        home = parent.workspace_id if parent else self.random.choice(self.homes[person]).pk
        private = self.random.random() < 0.3
        person.page(f"Page {self.count:03}", parent and parent.pk, workspaceId=home, private=private)

    def share(self, person, page, _):
        grantee = self.random.choice(self.grantees)
        if not (isinstance(grantee, Person) and Grant.objects.filter(thing=page.address, user=grantee.user)):
            grant(page.address, self.random.choice(Role.values), grantee)

    def restrict(self, person, page, _):
        restrict(page.address, person)

    def tag(self, person, page, _):
        PageTag.objects.get_or_create(page=page, tag=Tag.objects.get(workspace=page.workspace))

    def move(self, person, page, editable):
        body = {"pageId": page.pk, "newParentId": self.random.choice(editable).pk}
        assert person.post("/api/pages/move", body).status_code in (200, 400, 403, 404)

    def trash(self, person, page, _):
        ok(person.delete(f"/api/pages/{page.pk}"))

    def delete(self, person, page, _):
        ok(person.delete(f"/api/pages/{page.pk}?permanent=true"))


def everyones_pages():
    """By id, with everyone's role on it, and what they see of it."""
    pages = list(Page.objects.prefetch_related("page_tags"))
    facts = facts_of(page.address for page in pages)
    return {
        page.pk: (
            people_given(facts[page.address]),
            (page.title, page.workspace_id, page.revision, page.trashed_at),
            {link.tag_id for link in page.page_tags.all()},
        )
        for page in pages
    }


def of_others(person):
    return {pk: seen for pk, seen in everyones_pages().items() if seen[0].keys() - {person.user.pk}}


def checked_backup(person):
    file = backup(person)
    written, held = json.dumps(file), {row["id"] for row in file["data"]["pages"]}
    for pk, (roles, (title, *_), _) in everyones_pages().items():
        if person.user.pk not in roles:
            assert pk not in written
            assert f'"{title}"' not in written
    owned = Grant.objects.filter(user=person.user, role=Role.OWNER, thing__in=Restriction.objects.all())
    assert {each.thing.removeprefix("/page/") for each in owned} <= held
    return file


@pytest.mark.parametrize("seed", range(3))
def test_a_restore_gives_back_every_page_and_changes_nothing_that_anyone_else_has(db, seed):
    world = World(seed)
    for _ in range(36):
        world.step()
    files = {person: checked_backup(person) for person in world.people}
    for _ in range(16):
        world.step()

    for person, file in files.items():
        before = of_others(person)
        had = {title for _, (title, *_), _ in everyones_pages().values()}

        safety_copy = person.get(restore(person, file)["safetyCopy"]["url"]).getvalue().decode()

        assert of_others(person) == before
        own = pages_of(person.user, Role.OWNER).exclude(pk__in=before)
        restricted = {row["thing"] for row in file["data"]["restrictions"]}
        for row in file["data"]["pages"]:
            found = own.filter(title__startswith=row["title"], trashed_at__isnull=not row["trashedAt"])
            if f"/page/{row['id']}" in restricted:
                found = Restriction.objects.filter(thing__in=[page.address for page in found])
            assert found, row["title"]
        lost = had - set(Page.objects.values_list("title", flat=True))
        assert [title for title in lost if f'"{title}"' not in safety_copy] == []
    call_command("verify", stdout=io.StringIO())
