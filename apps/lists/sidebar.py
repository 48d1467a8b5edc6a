"""The open part of a person's tree of list folders, flat, so that no depth can overflow a stack."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from django.db.models import Q, QuerySet

from apps.accounts.models import User
from apps.core.names import natural_order
from apps.core.prepared import Prepared
from apps.lists.access import own_folders, own_lists
from apps.lists.models import ListFolder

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
    return (
        own_lists(user_id).filter(Q(folder__in=parents) | Q(folder=None)).values_list("id", "title", "folder")
    )


def _children(actor: User, top: str | None, opened: set[str]) -> dict[str | None, list[Node]]:
    parents = [*opened, top or "the top level"]
    folders, lists = _folders(actor.pk, parents), _lists(actor.pk, parents)
    children: dict[str | None, list[Node]] = defaultdict(list)
    for kind, rows in (("folder", folders), ("list", lists)):
        for row in sorted(rows, key=lambda row: natural_order(row[1])):
            children[row[2]].append(Node(kind, *row))
    for parent, nodes in children.items():
        if len(nodes) > MOST_IN_A_FOLDER:
            nodes[MOST_IN_A_FOLDER:] = [Node("more", parent)]
    return children
