"""Where a file's pages go in a workspace that stays, among the pages that stay there.

The file alone never chooses a place. A page enters a workspace that has other members only if the restorer
may write there, and only restricted to them, or inside a page that is.
"""

import contextlib
from collections.abc import Iterable
from typing import NamedTuple

from apps.backups.format.table import Row
from apps.backups.restoring.plan import DataChanged, Existing, Plan
from apps.core.errors import Invalid
from apps.core.templatetags.ui import counted
from apps.pages.access import can_edit, facts_on, in_restricted
from apps.pages.backup.scopes import staying_pages
from apps.pages.models import Page, Tag
from apps.pages.services import inheritance, live, tree
from apps.things.orphans import forget
from apps.workspaces.backup import SPARE_NAME, WorkspaceRestorer
from apps.workspaces.models import Workspace


class Parted(NamedTuple):
    """A page that stays, while its parent is replaced."""

    id: str
    #: Nearest first.
    ancestor_ids: list[str]
    #: It was out of its workspace's sight only because of one of those.
    was_sheltered: bool


class Placing:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.scope, self.workspaces = plan, plan.scope, plan.restorer(WorkspaceRestorer)
        self.pages, restrictions = plan.index["pages"], plan.index["restrictions"]
        self.restricted_now = self._restricted_now()
        for page_id in self.restricted_now:  # Its owner may have closed it since.
            if f"/page/{page_id}" not in restrictions:
                plan.add("restrictions", {"thing": f"/page/{page_id}"})
        self.restricted = {page_id for page_id in self.pages if f"/page/{page_id}" in restrictions}
        homes = {self.pages[page_id]["workspace_id"] for page_id in self.restricted}
        for workspace_id in sorted(homes - plan.index["workspaces"].keys() - {None}):
            self.workspaces.add_spare(workspace_id)
        staying = Tag.objects.filter(workspace__in=self.workspaces.staying.writable)
        #: The tags that stay, by their workspace and both their id and their name.
        self.tags: dict[tuple[str, str], str] = {}
        for tag in staying.exclude(pk__in=self.scope.rows("tags")):
            self.tags |= {(tag.workspace_id, tag.name): tag.pk, (tag.workspace_id, tag.pk): tag.pk}
        #: Private pages that go in at the top and are hung in place later, with their parents in the file.
        self.loose: dict[str, str | None] = {}
        #: Those that go into a workspace that stays.
        self.in_place: set[str] = set()
        self.tagged: set[tuple[str, str]] = set()
        self.copies = 0

    def _restricted_now(self) -> set[str]:
        going = inheritance.restricted_among(self.scope.rows("pages"))
        return self.pages.keys() & set(going.values_list("pk", flat=True))

    def _is_itself(self, page_id: str) -> bool:
        return self.plan.new_id(page_id) == page_id

    def place(self, row: Row, line: list[str]) -> list[str]:
        """`line` is its ancestors in the file, and itself. Gives the end of it that goes in together."""
        if row["workspace_id"] not in self.workspaces.staying.writable:
            return line
        start = 0 if row["workspace_id"] in self.workspaces.staying.standing else None
        is_parent_back = False
        for number, page_id in enumerate(line):
            if self._is_itself(page_id) and page_id in self.restricted and not is_parent_back:
                start = number
                self.loose[page_id] = self.pages[page_id]["parent_id"]
            is_parent_back = start is not None and self._is_itself(page_id)
        if start is None:
            return line
        self.in_place.add(row["id"])
        row["workspace_id"] = Existing(row["workspace_id"])
        if row["id"] in self.loose:
            row["parent_id"] = None
        elif not self._is_itself(row["id"]) and (not row["parent_id"] or self._is_itself(row["parent_id"])):
            row["title"] += " (restored)"
            self.copies += 1
        return line[start:]

    def _staying_tag(self, tag_id: str) -> str | None:
        tag = self.plan.index["tags"][tag_id]
        return self.tags.get((tag["workspace_id"], tag_id)) or self.tags.get(
            (tag["workspace_id"], tag["name"])
        )

    def place_tag(self, row: Row) -> None:
        if row["workspace_id"] in self.workspaces.staying.standing and self._staying_tag(row["id"]):
            self.plan.keep("tags", row["id"])

    def place_tagging(self, row: Row) -> None:
        """A restore adds no tag to a workspace that has other members."""
        if row["page_id"] not in self.in_place:
            return
        tag_id = self._staying_tag(row["tag_id"])
        if tag_id and (row["page_id"], tag_id) not in self.tagged:
            self.tagged.add((row["page_id"], tag_id))
            row["tag_id"] = Existing(tag_id)
        elif tag_id or self.pages[row["page_id"]]["workspace_id"] in self.workspaces.staying.shared:
            self.plan.drop("pageTags", row["id"])

    def before_swap(self) -> None:
        """Takes the pages that stay out of those that go, which would take them along."""
        if self._restricted_now() - self.restricted:
            raise DataChanged
        going = self.scope.rows("pages")
        self.former_parents = dict(going.exclude(parent__in=going).values_list("pk", "parent"))
        self.parted = []
        for page in staying_pages(self.scope).filter(parent__in=going).defer("content").order_by("depth"):
            facts = facts_on(page)
            was_sheltered = in_restricted(facts) and facts.sources[-1] != page.address
            self.parted.append(Parted(page.pk, page.ancestor_ids[::-1], was_sheltered))
        for parted in self.parted:
            page = _page(parted.id)
            tree.place(page, None, page.position)

    def after_swap(self) -> None:
        for parted in self.parted:
            self._hang_again(parted)
        for page_id, in_file in self.loose.items():
            if (former := self.former_parents.get(page_id)) or in_file:
                editable = (each for each in _found([in_file]) if can_edit(self.plan.actor, each))
                _hang(_page(page_id), [*_found([former]), *editable])
        self._settle_spares()
        if self.copies:
            self.plan.warnings.append(
                f"What others can open was left alone. {counted(self.copies, 'page')} came back as a copy "
                "for you alone, with “(restored)” in the title."
            )

    def _hang_again(self, parted: Parted) -> None:
        """Under its nearest ancestor that is here now. The same people can open it as before."""
        page = _page(parted.id)
        parent = _hang(page, _found(parted.ancestor_ids))
        if not parent or parent.trashed_with != page.trashed_with:
            tree.trash_apart(page)
        if parted.was_sheltered and not (
            parent and parent.pk in self.in_place and in_restricted(facts_on(page))
        ):
            inheritance.make_private(self.plan.actor, [page.pk])
            inheritance.refresh(page)
        live.subtree_changed(page)

    def _settle_spares(self) -> None:
        spares = map(self.plan.new_id, self.workspaces.spares - self.workspaces.staying.standing)
        for workspace in Workspace.objects.filter(pk__in=list(spares)):
            if count := workspace.pages.count():
                self.plan.warnings.append(
                    f"{counted(count, 'page')} from someone else's workspace came back in “{SPARE_NAME}”."
                )
            else:
                self.plan.stats["workspaces"] -= 1
                forget([f"/workspace/{workspace.pk}"])
                workspace.delete()


def _page(page_id: str) -> Page:
    return Page.objects.defer("content").get(pk=page_id)


def _found(page_ids: Iterable[str | None]) -> list[Page]:
    """Those that exist, in this order."""
    wanted = list(filter(None, page_ids))
    pages = Page.objects.defer("content").in_bulk(wanted)
    return [pages[page_id] for page_id in wanted if page_id in pages]


def _hang(page: Page, candidates: list[Page]) -> Page | None:
    """Takes a page at the top to the first of these that can hold it, if any can."""
    for parent in candidates:
        is_outside = page.pk not in (parent.pk, *parent.ancestor_ids)
        if (
            parent.workspace_id == page.workspace_id
            and is_outside
            and (page.trashed_at or not parent.trashed_at)
        ):
            with contextlib.suppress(Invalid):  # It would be nested too deeply.
                tree.place(page, parent, page.position)
                return parent
    return None
