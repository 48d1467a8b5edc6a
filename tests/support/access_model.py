"""The rules of docs/sharing.md and docs/trash.md in plain Python. It shares no code with the product."""

from dataclasses import dataclass, field

ROLES = [None, "viewer", "commenter", "editor", "owner"]
rank = ROLES.index


def best(roles):
    return max([None, *roles], key=rank)


@dataclass(eq=False)
class Team:
    id: str
    #: Each member's role.
    members: dict = field(default_factory=dict)


@dataclass(eq=False)
class Group:
    id: str
    team: Team
    members: set = field(default_factory=set)


@dataclass(eq=False)
class Thing:
    kind: str
    id: str
    #: It is in the thing's title and text, and nowhere else.
    word: str
    creator: object
    parent: "Thing | None" = None
    #: Only a page is in one.
    team: Team | None = None
    inherits: bool = True
    #: A role for each person, group or team.
    grants: dict = field(default_factory=dict)
    #: The thing whose deletion took this one.
    trashed_with: "Thing | None" = None

    @property
    def address(self):
        return f"/{self.kind}/{self.id}"

    def __repr__(self):
        return f"{self.kind} {self.word}"

    def line(self):
        """Itself, and then what it is in."""
        return [self, *(self.parent.line() if self.parent else [])]

    def sources(self):
        """What gives it access, nearest first."""
        if not self.inherits:
            return [self]
        return [self, *(self.parent.sources() if self.parent else [self.team] if self.team else [])]

    @property
    def is_live(self):
        return not any(each.trashed_with for each in self.line())


def given(person, sources):
    roles = []
    for source in sources:
        if isinstance(source, Team):
            roles.append(source.members.get(person))
        else:
            roles += [role for to, role in source.grants.items() if person in getattr(to, "members", [to])]
    return best(roles)


def role(person, thing):
    if thing.kind != "page" and person is thing.line()[-1].creator:
        return "owner"
    found = given(person, thing.sources())
    return "owner" if (thing.kind, found, thing.creator) == ("page", "editor", person) else found


def may(person, thing, needed):
    return rank(role(person, thing)) >= rank(needed)


def may_add(person, team, parent):
    return may(person, parent, "editor") if parent else rank(team.members.get(person)) >= rank("editor")


def may_move(person, page, team, parent):
    if not (may(person, page, "editor") and may_add(person, team, parent)):
        return False
    if (parent and page in parent.line()) or (team is not page.team and person not in team.members):
        return False
    if role(person, page) == "owner":
        return True
    after = [page, *((parent.sources() if parent else [team]) if page.inherits else [])]
    is_same = team is page.team and after[-1] is page.sources()[-1] and given(person, after) == "editor"
    return is_same and may_add(person, page.team, page.parent)


def named_owners(grants):
    return [to for to, its in grants.items() if its == "owner" and not hasattr(to, "members")]


def keeps_an_owner(thing, grants):
    if thing.kind == "page":
        return thing.inherits or bool(named_owners(grants))
    return thing.kind == "file" or thing.creator in named_owners(grants)


class World:
    def __init__(self, people, teams, groups):
        self.people, self.teams, self.groups, self.things = people, teams, groups, []

    def subtree(self, top):
        return sorted((each for each in self.things if top in each.line()), key=lambda each: len(each.line()))

    def lift(self, page, ancestor):
        """The same people can open it afterwards."""
        staying = ancestor.sources() if ancestor else [page.team]
        passed = [each for each in page.sources() if each not in staying and isinstance(each, Thing)]
        for source in passed[1:]:
            for to, its in source.grants.items():
                page.grants[to] = best([its, page.grants.get(to)])
        page.inherits, page.parent = all(each.inherits for each in passed), ancestor

    def part(self, page):
        """From an ancestor that it went to the trash with."""
        if (chosen := page.trashed_with) not in (None, page):
            for each in self.subtree(page):
                each.trashed_with = page if each.trashed_with is chosen else each.trashed_with

    def spare(self, top, person, needed):
        for each in self.subtree(top)[1:]:
            if top in each.line() and not each.inherits and rank(given(person, [each])) < rank(needed):
                self.part(each)
                self.lift(each, top.parent)

    def move(self, person, page, team, parent):
        if team is not page.team:
            self.spare(page, person, "owner")
        page.parent = parent
        for each in self.subtree(page):
            each.team = team

    def trash(self, top):
        for each in self.subtree(top) if top.kind == "page" else [top]:
            each.trashed_with = each.trashed_with or top

    def restore(self, top):
        if top.kind == "page" and top.parent and not top.parent.is_live:
            self.lift(top, next((each for each in top.parent.line() if each.is_live), None))
        chosen = top.trashed_with
        for each in self.subtree(top):
            each.trashed_with = None if each.trashed_with is chosen else each.trashed_with

    def purge(self, person, top):
        self.spare(top, person, "editor")
        self.things = [each for each in self.things if top not in each.line()]

    def leave(self, person, team):
        del team.members[person]
        for group in self.groups:
            group.members -= {person} if group.team is team else set()
        pages = sorted((each for each in self.things if each.team is team), key=lambda each: len(each.line()))
        going = []
        for page in (each for each in pages if not each.inherits and each.grants.get(person) == "owner"):
            if heirs := [other for other in self.people if other in team.members and given(other, [page])]:
                heir = max(
                    heirs, key=lambda each: (each in named_owners(page.grants), rank(given(each, [page])))
                )
                page.grants[heir] = "owner"
                del page.grants[person]
            else:
                going.append(page)
        home = next(each for each in self.teams if each.members.get(person) == "owner")
        for page in going:
            if page.team is team:
                self.part(page)
                self.move(person, page, home, None)
        for page in pages:
            if page.team is team:
                page.grants.pop(person, None)
