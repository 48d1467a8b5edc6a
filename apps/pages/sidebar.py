"""The part of a page tree that is on screen, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple, cast

from django.db.models import Exists, F, OuterRef, Q, QuerySet, TextField, Value, Window
from django.db.models.functions import Concat, RowNumber

from apps.accounts.models import User
from apps.core.api import pagination
from apps.core.conditions import SqlCondition
from apps.core.prepared import Prepared
from apps.core.roles import Role, allows
from apps.home.sections import Section, has_company
from apps.pages.access import access_facts, open_sql, role_on, visible_pages
from apps.pages.models import Inheritance, Page
from apps.things.access import held_by, roles_given, subject_of
from apps.things.models import Grant
from apps.workspaces.access import role_in
from apps.workspaces.models import Membership

ROWS_PER_LEVEL = 100
ROWS_AT_TOP = {Section.WORKSPACE: ROWS_PER_LEVEL, Section.SHARED: 30, Section.PRIVATE: 30}


class Row(NamedTuple):
    id: str
    parent_id: str | None
    title: str
    icon: str | None
    position: int
    workspace_id: str
    path: str
    created_by_id: str | None
    has_children: bool
    #: Only for the top of Private: its owner has let others in.
    has_company: bool

    @property
    def pk(self) -> str:
        return self.id

    @property
    def path_below(self) -> str:
        return f"{self.path}{self.id}/"


class Line(NamedTuple):
    """A row, with what its reader may do with it."""

    row: Row
    role: str | None
    #: A mark beside its title: "restricted", "shared" or "".
    mark: str
    is_restricted: bool
    #: The reader may put pages in its parent.
    has_room_beside: bool
    is_draggable: bool


@dataclass
class Level:
    parent_id: str | None
    #: For a section's top level.
    section: Section | None
    lines: list[Line] = field(default_factory=list)
    next_cursor: str | None = None
    #: The children of the rows that are open.
    below: dict[str, "Level"] = field(default_factory=dict)

    def parts(self) -> Iterator[tuple[str, "Line | Level"]]:
        """Flattened, because a template that includes itself runs out of stack in a deep tree."""
        for line in self.lines:
            yield "open" if line.row.id in self.below else "closed", line
            if line.row.id in self.below:
                yield from self.below[line.row.id].parts()
                yield "end", line
        if self.next_cursor:
            yield "more", self


def _granted(**which: str) -> Q:
    return subject_of(Grant.objects.filter(**which), "page", Page)


def _has_company(user_id: str) -> Exists:
    return has_company(user_id, Concat(Value("/page/"), OuterRef("pk"), output_field=TextField()))


def _is_the_teams(workspace_id: str) -> Q:
    """Of a page at the top of this workspace."""
    restricted = Exists(Inheritance.objects.filter(page=OuterRef("pk"), restricted=True))
    return ~Q(restricted) | _granted(workspace=workspace_id)


def _is_own(user_id: str) -> Q:
    owned = _granted(user=user_id, role=Role.OWNER)
    return owned & (Q(created_by=user_id) | ~Q(_has_company(user_id)))


def _of_workspace(user_id: str, workspace_id: str) -> QuerySet[Page]:
    at_top = Page.objects.filter(_is_the_teams(workspace_id), workspace=workspace_id, parent=None)
    return at_top & visible_pages(user_id)


def _private(user_id: str, workspace_id: str) -> QuerySet[Page]:
    at_top = Page.objects.filter(workspace=workspace_id, parent=None, trashed_at=None)
    return at_top.filter(_is_own(user_id), ~_is_the_teams(workspace_id))


def _shared(user_id: str, workspace_id: str) -> QuerySet[Page]:
    """What the person has been given, and cannot reach from another row. The grants lead to them."""
    joined = Membership.objects.filter(user=user_id).values("workspace")
    apart = held_by(user_id).exclude(has_open_parent=True, thing_workspace__in=joined)
    parent_is_open = SqlCondition(open_sql(), page=F("parent"), workspace=F("workspace"), user=Value(user_id))
    in_other_section = Q(workspace=workspace_id) & (_is_the_teams(workspace_id) | _is_own(user_id))
    return Page.objects.filter(
        subject_of(apart, "page", Page),
        Q(workspace=workspace_id) | ~Q(workspace__in=joined),
        (Q(parent=None) & ~in_other_section) | (Q(parent__isnull=False) & ~Q(parent_is_open)),
        trashed_at=None,
    )


TOPS: dict[Section, Callable[[str, str], QuerySet[Page]]] = {
    Section.WORKSPACE: _of_workspace,
    Section.SHARED: _shared,
    Section.PRIVATE: _private,
}


def _rows(user_id: str, pages: QuerySet[Page], section: Section | None = None) -> QuerySet:
    return (
        pages.annotate(
            has_children=Exists(visible_pages(user_id).filter(parent=OuterRef("pk"))),
            has_company=_has_company(user_id) if section == Section.PRIVATE else Value(value=False),
        )
        .order_by("position", "id")
        .values_list(*Row._fields)
    )


def _top_rows(section: Section, user_id: str, workspace_id: str, cursor: str | None = None) -> QuerySet:
    pages = pagination.after(TOPS[section](user_id, workspace_id), "position", cursor)
    return _rows(user_id, pages, section)[: ROWS_AT_TOP[section] + 1]


_first_rows = {section: Prepared(partial(_top_rows, section)) for section in Section}


@Prepared
def _first_children(user_id: str, parent_ids: list[str]) -> QuerySet:
    rank = Window(RowNumber(), partition_by="parent_id", order_by=("position", "id"))
    ranked = visible_pages(user_id).filter(parent__in=parent_ids).annotate(rank=rank)
    return _rows(
        user_id, Page.objects.filter(pk__in=ranked.filter(rank__lte=ROWS_PER_LEVEL + 1).values("pk"))
    )


class _Tree:
    """Hangs the children of the open rows below some rows, and finds the reader's role on them all."""

    def __init__(self, actor: User, tops: list[Row], open_ids: set[str]) -> None:
        below = list(map(Row._make, _first_children(actor.pk, list(open_ids))))
        self.children: dict[str | None, list[Row]] = defaultdict(list)
        for row in below:
            self.children[row.parent_id].append(row)
        self.facts = access_facts(cast(list[Page], tops + below))
        self.roles = roles_given(actor, self.facts)

    def level(self, level: Level, rows: list[Row], has_room: Callable[[Row], bool]) -> Level:
        most = ROWS_AT_TOP[level.section] if level.section else ROWS_PER_LEVEL
        batch = pagination.cut(rows, "position", most)
        level.next_cursor = batch.next_cursor
        for row in batch.rows:
            level.lines.append(self._line(row, level.section, has_room=has_room(row)))
            if row.id in self.children:
                level.below[row.id] = self.inside(row.id, self.roles[row.id], self.children.pop(row.id))
        return level

    def inside(self, parent_id: str, role: str | None, rows: list[Row]) -> Level:
        has_room = allows(role, Role.EDITOR)
        return self.level(Level(parent_id, None), rows, lambda _: has_room)

    def _line(self, row: Row, section: Section | None, *, has_room: bool) -> Line:
        role = self.roles[row.id]
        is_restricted = self.facts[row.id].sources[-1] == f"/page/{row.id}"
        if section == Section.PRIVATE:
            mark = "shared" if row.has_company else ""
        else:
            mark = "restricted" if is_restricted and section != Section.SHARED else ""
        may_move = role == Role.OWNER or (role == Role.EDITOR and has_room)
        # The top of Shared with me is not where its rows really are, so a drag from it would mislead.
        return Line(row, role, mark, is_restricted, has_room, may_move and section != Section.SHARED)


def _top_levels(
    actor: User, workspace_id: str, role: str, tops: dict[Section, list[Row]], open_ids: set[str]
) -> dict[Section, Level]:
    tree = _Tree(actor, [row for rows in tops.values() for row in rows], open_ids)
    writes = allows(role, Role.EDITOR)

    def has_room(row: Row) -> bool:
        return writes and row.parent_id is None and row.workspace_id == workspace_id

    return {section: tree.level(Level(None, section), rows, has_room) for section, rows in tops.items()}


def sections(actor: User, workspace_id: str, role: str, open_ids: set[str]) -> dict[Section, Level]:
    """For a member of the workspace, who has this role in it."""
    tops = {each: list(map(Row._make, _first_rows[each](actor.pk, workspace_id))) for each in Section}
    return _top_levels(actor, workspace_id, role, tops, open_ids)


def more_of_section(
    actor: User, workspace_id: str, section: Section, open_ids: set[str], cursor: str | None
) -> Level:
    tops = {section: list(map(Row._make, _top_rows(section, actor.pk, workspace_id, cursor)))}
    return _top_levels(actor, workspace_id, role_in(actor, workspace_id), tops, open_ids)[section]


def children_of(actor: User, parent: Page, open_ids: set[str], cursor: str | None) -> Level:
    pages = pagination.after(visible_pages(actor).filter(parent=parent), "position", cursor)
    rows = list(map(Row._make, _rows(actor.pk, pages)[: ROWS_PER_LEVEL + 1]))
    return _Tree(actor, rows, open_ids).inside(parent.pk, role_on(actor, parent), rows)
