"""Random trees, grants, groups, moves and deletes, and what each person then gets, against a plain model.

SCRIVENRY_TEST_SEEDS=200 tries more of them.
"""

import io
import os
import random
import re
import zipfile

import pytest
from django.core.management import call_command
from django.db import transaction

from apps.core.events.rights import lapsed
from apps.core.models import Event
from tests.support.access_model import may, may_add, role
from tests.support.people import ok
from tests.support.random_access import COMMON, IN_BODIES, WORD, Actions
from tests.support.routes import GROUPS, OK, call, placeholders

SEEDS = range(int(os.environ.get("SCRIVENRY_TEST_SEEDS", "3")))
RANKS = ("viewer", "editor")
ROUTES = [route for group in GROUPS.values() for route in group]
#: Every route that reads and names no thing. A person's own tasks still name what they have deleted.
OVERVIEWS = [
    *(
        route.address
        for name, group in GROUPS.items()
        for route in group
        if route.method == "GET" and placeholders(route) <= {"workspace"} and name != "signing in"
        if route.address != "/api/tasks"
    ),
    *(
        f"{at}?q={words}"
        for at in ("/search", "/api/search")
        for words in (COMMON, IN_BODIES, "remark", "harbuor")
    ),
]


def words_in(content):
    if content.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(content))
        content = b" ".join(name.encode() + archive.read(name) for name in archive.namelist())
    return set(re.findall(WORD, content.decode(errors="replace")))


class Reader:
    """Compares what one person gets with what the model gives them."""

    def __init__(self, actions, person):
        self.actions, self.world, self.person = actions, actions.world, person
        self.open = [each for each in self.world.things if role(person, each)]
        self.live = [each for each in self.open if each.is_live]
        self.teams = [team for team in self.world.teams if person in team.members]

    def words(self, url):
        """All that a reply has are of things that the person can open."""
        found = words_in((self.person.key if url.startswith("/api/v1/") else self.person).get(url).getvalue())
        assert found <= {each.word for each in self.open}, url
        return found

    def gets_exactly(self, url, *kinds, where=lambda thing: True):
        wanted = {each.word for each in self.live if each.kind in kinds and where(each)}
        assert self.words(url) == wanted, url

    def check_roles(self):
        for thing in self.world.things:
            reply = self.person.get(f"/api/access?thing={thing.address}")
            got = reply.json()["access"]["role"] if reply.status_code == 200 else None
            assert got == (role(self.person, thing) if thing.is_live else None), thing
            assert words_in(reply.content) <= {each.word for each in self.open}, thing

    def check_lists(self):
        self.gets_exactly("/api/pages", "page")
        self.gets_exactly("/api/projects", "project")
        self.gets_exactly("/api/lists", "list")
        self.gets_exactly("/api/browse", "file", where=lambda thing: thing.creator is not self.person)
        for words, kinds in (
            (COMMON, ("page", "document", "row", "row", "file")),  # A row's page has its title.
            (IN_BODIES, ("row",)),
            ("remark", ("page", "document", "row")),
        ):
            found = ok(self.person.get(f"/api/search?q={words}&limit=100"))
            wanted = sum(kinds.count(each.kind) for each in self.live)
            assert found["total"] == len(found["results"]) == wanted, words

    def check_bodies(self):
        """A row's page is open, and can be written, exactly as its row is."""
        for row, page in self.actions.bodies.items():
            held = role(self.person, row) if row in self.live else None
            reply = self.person.get(f"/api/access?thing=/page/{page}")
            assert (reply.json()["access"]["role"] if reply.status_code == 200 else None) == held, row
            written = 404 if held is None else 200 if may(self.person, row, "editor") else 403
            assert self.person.patch(f"/api/pages/{page}", {"icon": "⚓"}).status_code == written, row
            in_trash = self.person.get(f"/api/pages/{page}?trash=true")
            assert (in_trash.status_code == 200) == (row in self.open), row

    def check_trash(self):
        """A page that went along is listed by itself for a person who cannot do as much with its parent."""

        def outranks_parent(page):
            return any(
                may(self.person, page, each) and not may(self.person, page.parent, each) for each in RANKS
            )

        chosen = {
            each.word
            for each in self.open
            if each.trashed_with is each or (each.trashed_with and outranks_parent(each))
        }
        items = ok(self.person.get("/api/trash?limit=100"))["items"]
        listed = {word for item in items for word in re.findall(WORD, item["title"])}
        assert listed <= chosen
        assert listed >= {
            each.word
            for each in self.open
            if each.word in chosen and may(self.person, each, "editor" if each.kind == "page" else "owner")
            if each.kind != "file" or each.creator is self.person
        }

    def check_overviews(self):
        for address in OVERVIEWS:
            for team in self.teams if "{" in address else self.teams[:1]:
                self.words(address.replace("{workspace}", team.id))
        for team in self.teams:
            for form in ("", "/zip"):
                url = f"/api/workspace/export{form}?workspace_id={team.id}"
                self.gets_exactly(url, "page", where=lambda page, team=team: page.team is team)

    def check_backup(self):
        def is_own(thing):
            if thing.kind != "page":
                return thing.kind != "file" and thing.creator is self.person
            restricted = thing.sources()[-1]
            is_named = restricted is not thing.team and restricted.grants.get(self.person) == "owner"
            return is_named or thing.team.members.get(self.person) == "owner"

        assert self.words("/api/backup") >= {each.word for each in self.open if is_own(each)}

    def check_routes(self, thing):
        """Every route of the table that leads to this thing, by the column of the person's role."""
        ids, column = self.actions.ids[thing], role(self.person, thing) or "outsider"
        for route in ROUTES:
            if not (placeholders(route) and placeholders(route) <= ids.keys()):
                continue
            with transaction.atomic():
                status, content = call(self.person, route, ids)
                transaction.set_rollback(True)
            what = (route.method, route.address, column, status, content[:300])
            assert status < 500, what
            assert words_in(content) <= {each.word for each in self.open}, what
            if thing.kind == "file" and column != "outsider":
                # The table's file is shared with nobody. Its routes only read, which any role may.
                assert (OK if 200 <= status < 300 else status) == route.expected("owner"), what
            elif route.address.endswith("{page}/duplicate") and column != "outsider":
                # A copy takes only reading the page, and room beside it.
                assert status == (200 if may_add(self.person, thing.team, thing.parent) else 403), what
            # Where the table tells a guest from an editor, the answer depends on the page's place too.
            elif column != "owner" and not (column == "editor" and route.gets.guest):
                assert (OK if 200 <= status < 300 else status) == route.expected(column), what


def stream_of(person, query):
    """What the server would hold open for this request."""
    scope = {"type": "http"}
    person.client.get(f"/api/events?{query}", **{"asgi.scope": scope})
    return scope.get("scrivenry.stream")


def open_streams(actions):
    things = actions.live("page", "project", "list")
    things = actions.chance.sample(things, min(4, len(things)))
    pairs = [(person, thing) for person in actions.world.people for thing in things]
    streams = {(person, thing): stream_of(person, f"{thing.kind}_id={thing.id}") for person, thing in pairs}
    following = {
        (person, thing): stream
        for (person, thing), stream in streams.items()
        if stream and any(thing.id in topic for topic in stream.topics)
    }
    assert following.keys() == {pair for pair in pairs if role(*pair)}
    return following


def check_streams(actions, streams):
    for (person, thing), stream in streams.items():
        if thing in actions.live():
            assert bool(lapsed(set(stream.rights))) == (role(person, thing) is None), thing


def check_events(actions):
    """Whatever screen they have open, those who cannot open a page hear nothing when it changes."""
    topics = {
        person: {
            topic
            for team in actions.world.teams
            if person in team.members
            for topic in stream_of(person, f"workspace_id={team.id}").topics
        }
        for person in actions.world.people
    }
    for page in actions.live("page"):
        writer = actions.any(each for each in topics if may(each, page, "editor"))
        Event.objects.all().delete()
        ok(writer.patch(f"/api/pages/{page.id}", {"icon": str(len(actions.log))}))
        sent = set(Event.objects.values_list("topic", flat=True))
        assert {each for each in topics if topics[each] & sent} == {
            each for each in topics if role(each, page)
        }


@pytest.mark.parametrize("seed", SEEDS)
def test_everyone_gets_what_the_model_gives_them_and_no_more(db, settings, seed):
    settings.REDIS_URL = None  # So that events can be read from their table.
    actions, streams = Actions(random.Random(seed)), {}
    for _ in range(3):
        for _ in range(30):
            actions.step()
        check_streams(actions, streams)
        streams = open_streams(actions)
        for person in actions.world.people:
            reader = Reader(actions, person)
            reader.check_roles()
            reader.check_lists()
            reader.check_bodies()
            reader.check_trash()
    check_events(actions)
    for person in actions.world.people:
        reader = Reader(actions, person)
        reader.check_overviews()
        reader.check_backup()
        for thing in actions.chance.sample(actions.live(), min(2, len(actions.live()))):
            reader.check_routes(thing)
    call_command("verify", stdout=io.StringIO())
