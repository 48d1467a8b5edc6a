"""Does random things through the API as random people, and does the same to the plain model."""

from allauth.account.models import EmailAddress
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import TestCase

from apps.things.services import grants_on
from apps.workspaces.models import Membership
from tests.support import access_model as model
from tests.support.access_model import Group, Team, Thing, World, may
from tests.support.documents import doc, link, node, p, text
from tests.support.files import run_task
from tests.support.lists import Table
from tests.support.people import Person, ok

#: In the title or text of everything, so that one search finds it all.
COMMON = "harbour"
#: In the text of every row's page.
IN_BODIES = "ballast"
WORD = r"zq[a-z]{3}x"
INSIDE = {"project": "document", "list": "row"}


class Actions:
    """Each action gives whether the model allows it, the reply, and what then becomes of the model."""

    def __init__(self, chance):
        self.chance, self.log = chance, []
        self.words = iter(f"zq{a}{b}{c}x" for a in "bcd" for b in "fghjklmn" for c in "pqrtvwz")
        #: For each thing, the values of the route table's placeholders that lead to it.
        self.ids = {}
        #: The id of each row's page.
        self.bodies = {}
        people = [Person(name) for name in ("ann", "bob", "cy", "di", "eve")]
        teams = [Team(person.workspace.pk, {person: "owner"}) for person in people]
        for person in people:
            EmailAddress.objects.create(user=person.user, email=person.user.email, verified=True)
            assert person.key
        self.world = World(people, teams, [])
        for team, joining in ((teams[0], people[1:4]), (teams[1], people[:1])):
            for person, role in zip(joining, ["editor", "commenter", "viewer"], strict=False):
                self.join(person, team, role)
        for name in ("Red", "Blue"):
            made = ok(people[0].post(f"/api/workspaces/{teams[0].id}/groups", {"name": name}))["group"]
            self.world.groups.append(Group(made["id"], teams[0]))

    def step(self):
        weights = {
            **dict.fromkeys([self.add_page, self.grant], 8),
            **dict.fromkeys([self.move, self.restrict], 5),
            **dict.fromkeys([self.trash, self.restore, self.add_other, self.regroup, self.revoke], 3),
            **dict.fromkeys([self.purge, self.change_member, self.mark], 2),
        }
        [action] = self.chance.choices(list(weights), list(weights.values()))
        if not self.live("page"):
            action = self.add_page
        if outcome := action():
            allowed, reply, then = outcome
            self.log.append((action.__name__, reply.request["PATH_INFO"], reply.status_code))
            assert (reply.status_code < 300) == allowed, (reply.content, self.log[-8:])
            assert reply.status_code < 500
            if allowed:
                then()

    def any(self, some):
        return self.chance.choice(some) if (some := list(some)) else None

    def live(self, *kinds):
        return [each for each in self.world.things if each.is_live and each.kind in (kinds or [each.kind])]

    def someone(self, fits):
        """Mostly one who may, or little would ever happen."""
        able = self.any(filter(fits, self.world.people))
        return able if able and self.chance.random() < 0.8 else self.any(self.world.people)

    def join(self, person, team, role):
        Membership.objects.create(workspace_id=team.id, user=person.user, role=role)
        team.members[person] = role

    def place(self):
        parent = self.any(self.live("page")) if self.chance.random() < 0.75 else None
        return (parent.team if parent else self.any(self.world.teams[:2] + self.world.teams[:1])), parent

    def add_page(self):
        (team, parent), word, private = self.place(), next(self.words), self.chance.random() < 0.25
        person = self.someone(lambda each: model.may_add(each, team, parent))
        links = [text("see", link(each.address)) for each in self.live()[:3]]
        body = {"title": f"{COMMON} {word}", "content": doc(word, p(*links)), "private": private}
        reply = person.post("/api/pages", {"workspaceId": team.id, "parentId": parent and parent.id, **body})

        def then():
            grants = {person: "owner"} if private else {}
            page = Thing("page", reply.json()["page"]["id"], word, person, parent, team, not private, grants)
            attachment = ok(person.upload(page.id, word.encode(), f"{word}.txt"))["attachment"]
            content = doc(word, p(*links), node("fileBlock", url=attachment["url"], filename="file"))
            ok(person.patch(f"/api/pages/{page.id}", {"content": content}))
            version = ok(person.post(f"/api/pages/{page.id}/versions"))["version"]["id"]
            self.keep(page, page=page.id, attachment=attachment["id"], version=version)

        return model.may_add(person, team, parent), reply, then

    def keep(self, thing, **ids):
        self.world.things.append(thing)
        self.ids[thing] = ids
        if thing.kind in ("page", "document", "row"):
            body = {"thing": thing.address, "body": f"remark {thing.word}", "quote": thing.word}
            ids["thread"] = ok(thing.creator.post("/api/threads", body))["thread"]["id"]

    def add_other(self):
        """A project with a document, a list with a row, or a directory with a file."""
        person, kind = self.any(self.world.people), self.any(["project", "list", "file"])
        word, inner = next(self.words), next(self.words)
        if kind == "file":
            ok(person.post("/api/files/mkdir", {"parent_path": "home", "name": word}))
            upload = {
                "path": f"home/{word}",
                "file": SimpleUploadedFile(f"{COMMON} {word}.txt", word.encode()),
            }
            ok(person.client.post("/api/files/upload", upload), 201)
            key = ok(person.post("/api/files/link", {"path": f"home/{word}"}))["url"].rpartition("/")[2]
            return self.keep(Thing(kind, key, word, person), file_link=key)
        if kind == "project":
            made = person.project(word)
            made.branch()
            inner_id = made.document(f"{COMMON} {inner}", inner)["id"]
        else:
            made = Table(person, title=word, rows=[{"name": f"{COMMON} {inner}"}])
            inner_id = made.rows()[0]["id"]
        self.keep(top := Thing(kind, made.id, word, person, grants={person: "owner"}), **{kind: made.id})
        self.keep(
            part := Thing(INSIDE[kind], inner_id, inner, person, top),
            **{kind: made.id, INSIDE[kind]: inner_id},
        )
        if kind == "list":
            self.bodies[part] = ok(person.post(f"{made.url}/data/{inner_id}/page"))["page"]["id"]
            ok(person.patch(f"/api/pages/{self.bodies[part]}", {"content": doc(f"{IN_BODIES} {inner}")}))

    def grant(self):
        thing, role = self.any(self.live("page", "project", "list", "file")), self.any(model.ROLES[1:])
        person = self.someone(lambda each: may(each, thing, "owner"))
        to = self.any([*self.world.people, *self.world.groups * 2, self.world.teams[0]])
        if isinstance(to, Person):
            if thing.kind == "file" and to is thing.creator:
                return None
            whom, is_known = {"email": to.user.email}, True
        else:
            whom = {"groupId" if isinstance(to, Group) else "workspaceId": to.id}
            is_known = person in getattr(to, "team", to).members
        reply = person.post("/api/access", {"thing": thing.address, "role": role, **whom})
        allowed = (
            is_known
            and may(person, thing, "owner")
            and model.keeps_an_owner(thing, thing.grants | {to: role})
        )
        return allowed, reply, lambda: thing.grants.update({to: role})

    def revoke(self):
        if not (thing := self.any(each for each in self.live() if each.grants)):
            return None
        to = self.any(thing.grants)
        person = self.someone(lambda each: each is to or may(each, thing, "owner"))
        whom = (
            {"user": to.user}
            if isinstance(to, Person)
            else {"group" if isinstance(to, Group) else "workspace": to.id}
        )
        reply = person.delete(f"/api/access/{grants_on(thing.address).get(**whom).pk}")
        left = {each: role for each, role in thing.grants.items() if each is not to}
        allowed = (person is to or may(person, thing, "owner")) and model.keeps_an_owner(thing, left)
        return allowed, reply, lambda: thing.grants.pop(to)

    def restrict(self):
        page = self.any(self.live("page"))
        person = self.someone(lambda each: may(each, page, "owner"))

        def then():
            page.inherits = not page.inherits
            page.grants |= {} if page.inherits else {person: "owner"}

        reply = person.patch("/api/access", {"thing": page.address, "inherits": not page.inherits})
        return may(person, page, "owner"), reply, then

    def regroup(self):
        group, ann = self.any(self.world.groups), self.world.people[0]
        person = self.any(group.team.members)
        method = "DELETE" if person in group.members else "PUT"
        reply = ann.send(method, f"/api/groups/{group.id}/members/{person.user.pk}")
        return True, reply, lambda: group.members.symmetric_difference_update({person})

    def change_member(self):
        team, ann, person = self.world.teams[0], self.world.people[0], self.any(self.world.people[1:4])
        url, role = f"/api/workspaces/{team.id}/members/{person.user.pk}", self.any(model.ROLES[:4])
        if person not in team.members:
            return self.join(person, team, role or "editor")
        if role:
            return True, ann.patch(url, {"role": role}), lambda: team.members.update({person: role})
        return True, self.any([ann, person]).delete(url), lambda: self.world.leave(person, team)

    def move(self):
        page, (team, parent) = self.any(self.live("page")), self.place()
        person = self.someone(lambda each: may(each, page, "editor"))
        body = {"pageId": page.id, "newParentId": parent and parent.id}
        reply = person.post(
            "/api/pages/move", body | ({} if team is page.team else {"toWorkspaceId": team.id})
        )
        return (
            model.may_move(person, page, team, parent),
            reply,
            lambda: self.world.move(person, page, team, parent),
        )

    def mark(self):
        thing = self.any(self.live())
        person = self.someone(lambda each: may(each, thing, "viewer"))
        reply = person.post(self.any(["/api/favorites", "/api/recent"]), {"thing": thing.address})
        return may(person, thing, "viewer"), reply, lambda: None

    @staticmethod
    def needed_to_trash(thing):
        return "owner" if thing.kind in ("project", "list", "file") else "editor"

    def trash(self):
        thing = self.any(self.live())
        person = self.someone(lambda each: may(each, thing, "editor"))
        if thing.kind == "file":
            body = {"path": f"home/{thing.word}", "recursive": True, "trash": True}
            run_task(ok(thing.creator.post("/api/files/delete", body), 202)["task_id"])
            return self.world.trash(thing)
        url = {
            "page": "/api/pages/{page}",
            "project": "/api/projects/{project}?trash=true",
            "document": "/api/documents/{document}",
            "list": "/api/lists/{list}",
            "row": "/api/lists/{list}/data/{row}",
        }[thing.kind].format(**self.ids[thing])
        return (
            may(person, thing, self.needed_to_trash(thing)),
            person.delete(url),
            lambda: self.world.trash(thing),
        )

    def from_trash(self, change, method, ending):
        """A page by its own route, and the rest by the one trash's."""
        chosen = (each for each in self.world.things if each.trashed_with)
        if not (
            thing := self.any(
                each for each in chosen if each.kind == "page" or not each.parent or each.parent.is_live
            )
        ):
            return None
        needed = self.needed_to_trash(thing)
        person = (
            thing.creator if thing.kind == "file" else self.someone(lambda each: may(each, thing, needed))
        )
        if thing.kind == "page":
            url = f"/api/pages/{thing.id}{ending or '?permanent=true'}"
        else:
            items = ok(thing.creator.get(f"/api/trash?q={thing.word}"))["items"]
            url = f"/api/trash/{items[0]['id']}{ending}"
        # A file is indexed after the commit.
        with TestCase.captureOnCommitCallbacks(execute=thing.kind == "file"):
            reply = person.send(method, url)
        return may(person, thing, needed), reply, lambda: change(person, thing)

    def restore(self):
        return self.from_trash(lambda _, thing: self.world.restore(thing), "POST", "/restore")

    def purge(self):
        return self.from_trash(self.world.purge, "DELETE", "")
