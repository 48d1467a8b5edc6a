"""A document holds an attachment whose address it has through an asset, whose path is that address."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.db.models import QuerySet

from apps.accounts.models import User
from apps.attachments.holding import Keeper, Text, readable
from apps.attachments.references import PREFIX, referenced_ids
from apps.core.bulk import in_batches
from apps.documents.models import Asset, Document, Revision
from apps.links.access import links_to
from apps.projects.access import joined_projects
from apps.projects.models import Project, Version, Visibility
from apps.things.access import people_of

#: What the paths of these assets begin with.
HELD = PREFIX.removeprefix("/")


def hold_added(actor: User, version: Version, new: Iterable[Revision], old: Revision | None = None) -> None:
    """Only addresses that this writer added, and only of what they can read."""
    added = referenced_ids(*(value for text in new for value in _values(text)))
    if added and old:
        added -= referenced_ids(*_values(old))
    _link([version.tree_id], readable(actor, added))


def _values(text: Revision) -> tuple[str, str]:
    return text.frontmatter, text.content


def _link(tree_ids: Iterable[int], attachment_ids: set[str]) -> None:
    assets = [
        Asset(tree_id=tree, path=HELD + pk, attachment_id=pk) for tree in tree_ids for pk in attachment_ids
    ]
    Asset.objects.bulk_create(assets, ignore_conflicts=True, batch_size=500)


class DocumentKeeper(Keeper):
    def texts(self) -> Iterator[Text]:
        documents = Document.objects.filter(tree__version__isnull=False).select_related("text")
        return (Text(str(each.uuid), _values(each.text)) for each in in_batches(documents, 20))

    def past_texts(self) -> Iterator[Text]:
        return (
            Text(str(each.document_uuid), _values(each)) for each in in_batches(Revision.objects.all(), 20)
        )

    def members(self, key: str) -> QuerySet[User]:
        return User.objects.filter(pk__in=people_of(f"/document/{key}"))

    def open_to(self, user_id: str, keys: list[str]) -> Iterable[Any]:
        documents = Document.objects.filter(uuid__in=keys, tree__project__in=joined_projects(user_id))
        return documents.values_list("uuid", flat=True)

    def link_if_private(self, key: str, attachment_ids: set[str]) -> bool:
        documents = Document.objects.filter(uuid=key, tree__project__visibility=Visibility.PRIVATE)
        if links_to("project", Project.objects.filter(pk__in=documents.values("tree__project"))).exists():
            return False
        _link(trees := list(documents.values_list("tree", flat=True)), attachment_ids)
        return bool(trees)
