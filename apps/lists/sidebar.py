"""The open part of a person's tree of list folders, flat, so that no depth can overflow a stack."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from django.db.models import OuterRef, Q, QuerySet, TextField, Value
from django.db.models.functions import Concat

from apps.accounts.models import User
from apps.core.names import natural_order
from apps.core.prepared import Prepared
from apps.core.roles import Role
from apps.home.sections import Section, Standing, has_company
from apps.lists.access import own_folders, own_lists
from apps.lists.models import List, ListFolder

MOST_IN_A_FOLDER = 100
#: Of a long way down to the open item, the levels that are drawn at each end. Browsers cannot nest thousands.
ENDS = 3


class Node(NamedTuple):
    #: "folder", "list", "end" (of a folder) or "more".
    kind: str
    id: str | None = None
    name: str = ""
    parent: str | None = None
    is_open: bool = False
    #: The levels above it that are left out.
    skipped: int = 0
    role: str = Role.OWNER
    #: It is another person's.
    is_given: bool = False
    #: It is among the reader's own, and others can open it too.
    has_company: bool = False
    is_draggable: bool = True


def sections(
    actor: User, held: dict[str, Standing], opened: set[str], trail: list[ListFolder]
) -> dict[Section, list[Node]]:
    """Folders are private. A list in one stays in it, even if it is in the workspace's section too."""
    found: dict[Section, list[Node]] = defaultdict(list)
    keys = [
        address.removeprefix("/list/")
        for address, standing in held.items()
        if address.startswith("/list/") and standing.has_company
    ]
    for pk, title, owner_id, folder_id in sorted(
        _held(keys or ["none"]), key=lambda row: natural_order(row[1])
    ):
        standing, is_own = held[f"/list/{pk}"], owner_id == actor.pk
        if (section := standing.section(is_own=is_own)) and section != Section.PRIVATE:
            node = Node("list", pk, title, folder_id if is_own else None)
            found[section].append(node._replace(role=standing.role, is_given=not is_own, is_draggable=False))
    elsewhere = {node.id for node in found.get(Section.WORKSPACE, ()) if node.parent is None}
    for nodes in found.values():
        if len(nodes) > MOST_IN_A_FOLDER:
            nodes[MOST_IN_A_FOLDER:] = [Node("more")]
    if own := [node for node in tree_nodes(actor, None, opened, trail) if node.id not in elsewhere]:
        found[Section.PRIVATE] = own
    return dict(found)


def tree_nodes(actor: User, top: str | None, opened: set[str], trail: list[ListFolder]) -> Iterator[Node]:
    """All that shows below `top`, with `trail` opened too."""
    gap = trail[ENDS:-ENDS] if len(trail) > 3 * ENDS else []
    opened = (opened | {folder.pk for folder in trail}) - {folder.pk for folder in gap}
    children = _children(actor, top, opened)
    stack = children[top][::-1]
    while stack:
        node = stack.pop()
        if gap and node.id == gap[0].pk and node.kind == "folder":
            node = Node("folder", trail[-ENDS].pk, trail[-ENDS].name, gap[-1].pk, skipped=len(gap))
        if node.kind == "folder":
            node = node._replace(is_open=node.id in opened)
            stack += [Node("end"), *(children[node.id][::-1] if node.is_open else [])]
        yield node


@Prepared
def _folders(user_id: str, parents: list[str]) -> QuerySet:
    return (
        own_folders(user_id)
        .filter(Q(parent__in=parents) | Q(parent=None))
        .values_list("id", "name", "parent")
    )


@Prepared
def _lists(user_id: str, parents: list[str]) -> QuerySet:
    shared = has_company(user_id, Concat(Value("/list/"), OuterRef("pk"), output_field=TextField()))
    lists = own_lists(user_id).filter(Q(folder__in=parents) | Q(folder=None))
    return lists.values_list("id", "title", "folder", shared)


@Prepared
def _held(keys: list[str]) -> QuerySet:
    lists = List.objects.filter(pk__in=keys, staged=False, trashed_at=None)
    return lists.values_list("id", "title", "owner", "folder")


def _children(actor: User, top: str | None, opened: set[str]) -> dict[str | None, list[Node]]:
    parents = [*opened, top or "the top level"]
    folders, lists = _folders(actor.pk, parents), _lists(actor.pk, parents)
    children: dict[str | None, list[Node]] = defaultdict(list)
    for kind, rows in (("folder", folders), ("list", lists)):
        for row in sorted(rows, key=lambda row: natural_order(row[1])):
            children[row[2]].append(Node(kind, row[0], row[1], row[2], has_company=kind == "list" and row[3]))
    for parent, nodes in children.items():
        if len(nodes) > MOST_IN_A_FOLDER:
            nodes[MOST_IN_A_FOLDER:] = [Node("more", parent)]
    return children
