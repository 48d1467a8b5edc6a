"""Checks and rebuilds what derives from the parent links: `path`, `depth` and inherited access."""

from collections import defaultdict
from collections.abc import Iterator

from django.db import transaction
from django.db.models import QuerySet

from apps.pages.models import Inheritance, Page
from apps.pages.services.inheritance import grant_places, place_grants, refresh
from apps.pages.services.tree import hold, lock_tree
from apps.things.access import subject_of
from apps.things.models import Grant, Restriction
from apps.workspaces.models import Workspace


def tree_problems() -> Iterator[str]:
    for workspace_id in Workspace.objects.values_list("pk", flat=True):
        for page in _corrections(workspace_id):
            yield f"Page {page.pk} has a wrong path, depth or parent"


def repair_trees() -> None:
    for workspace_id in Workspace.objects.values_list("pk", flat=True):
        with transaction.atomic():
            lock_tree(workspace_id)
            Page.objects.bulk_update(_corrections(workspace_id), ["parent", "path", "depth"], batch_size=100)


def _corrections(workspace_id: str) -> list[Page]:
    """The wrong pages, with right values. A page that cannot be reached from the top goes to the top."""
    rows = Page.objects.filter(workspace_id=workspace_id).values_list("id", "parent_id", "path", "depth")
    unreached = {pk: place for pk, *place in rows}
    children = defaultdict(list)
    for pk, (parent_id, _, _) in unreached.items():
        children[parent_id].append(pk)
    wrong = []
    stack: list[tuple[str, str | None, str, int]] = [(pk, None, "", 0) for pk in children[None]]
    while unreached:
        pk, parent_id, path, depth = stack.pop() if stack else (min(unreached), None, "", 0)
        if pk in unreached:
            if unreached.pop(pk) != [parent_id, path, depth]:
                wrong.append(Page(pk=pk, parent_id=parent_id, path=path, depth=depth))
            stack += [(child, pk, f"{path}{pk}/", depth + 1) for child in children[pk]]
    return wrong


def inheritance_problems() -> Iterator[str]:
    for page in _wrongly_inheriting():
        yield f"Page {page.pk} does not inherit the access that it should"
    for address in set(_misplaced_grants().values_list("thing", flat=True)):
        yield f"A grant is wrong about where {address} is"


def repair_inheritance() -> None:
    for wrong in list(_wrongly_inheriting()):
        with transaction.atomic():
            refresh(hold(wrong.pk))
    place_grants(Page.objects.filter(subject_of(_misplaced_grants(), "page", Page)))


def _misplaced_grants() -> QuerySet[Grant]:
    """One that has not been told where its page is, is only slower."""
    told = Grant.objects.filter(thing__of_kind="page").exclude(thing_workspace="")
    return told.exclude(**grant_places())


def _wrongly_inheriting() -> Iterator[Page]:
    """Parents first. A row for an ancestor whose last grant has gone is harmless, and is let be."""
    restricted = set(Restriction.objects.values_list("thing", flat=True))
    marked = restricted | set(Grant.objects.values_list("thing", flat=True))
    stored = defaultdict(set)
    for page_id, *row in Inheritance.objects.values_list("page", "source", "restricted"):
        stored[page_id].add(tuple(row))
    for page in Page.objects.filter(row_list=None).only("path").order_by("depth").iterator():
        true = set()
        for source in (f"/page/{pk}" for pk in [page.pk, *reversed(page.ancestor_ids)]):
            true.add((source, source in restricted))
            if source in restricted:
                break
        if not {row for row in true if row[0] in marked} <= stored[page.pk] <= true:
            yield page
