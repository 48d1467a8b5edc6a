"""Branching, deleting and comparing versions."""

from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.db import connection, transaction
from django.db.models import Model

from apps.accounts.models import User
from apps.audit.log import record
from apps.core.errors import Conflict
from apps.core.names import natural_order
from apps.documents.models import Asset, Document
from apps.documents.searching import follow_highest
from apps.documents.services import history
from apps.documents.services.removing import describe
from apps.folders.access import folder_paths
from apps.folders.models import Folder
from apps.projects.access import require_editor, version_of
from apps.projects.models import Tree, Version
from apps.projects.services import lock_live_project, writing
from apps.projects.trashing import trash_tree
from apps.trash.models import Item


def branch(*, actor: User, source: Version, tag: str | None = None) -> Version:
    """A new version that starts as `source` is now. Rows are copied, and texts are shared."""
    project = source.project
    require_editor(actor, project)
    with transaction.atomic():
        lock_live_project(project)
        source = version_of(project, source.number)  # An import may have given it another tree.
        highest = version_of(project, None)
        history.before_branch(source)
        tree = Tree.objects.create(project=project)
        for model in (Folder, Document, Asset):
            _copy_rows(model, source.tree_id, tree.pk)
        project.last_version_number += 1
        project.save(update_fields=["last_version_number"])
        lineage = [*source.lineage, [source.number, project.clock]]
        version = Version.objects.create(
            project=project, number=project.last_version_number, tag=tag, tree=tree, lineage=lineage
        )
        if source != highest:
            follow_highest(project, highest.tree_id)
    return version


def _copy_rows(model: type[Model], source_tree: int, new_tree: int) -> None:
    fields = (field for field in model._meta.concrete_fields if field.name not in ("id", "tree"))
    columns, table = ", ".join(f'"{field.column}"' for field in fields), model._meta.db_table
    with connection.cursor() as cursor:
        statement = (
            f"INSERT INTO {table} (tree_id, {columns}) SELECT %s, {columns} FROM {table} WHERE tree_id = %s"
        )
        cursor.execute(statement, [new_tree, source_tree])


def delete_version(*, actor: User, version: Version) -> Item:
    with writing(actor, version):
        others = list(version.project.versions.exclude(pk=version.pk))
        if not others:
            raise Conflict("The last version of a project cannot be deleted")
        record(
            "version.deleted", actor, version.project, project=str(version.project_id), version=version.number
        )
        version.delete()
        if version.number > others[-1].number:
            follow_highest(version.project, version.tree_id)
        return trash_draft(actor, version, title=str(version), tag=version.tag)


def trash_replaced(actor: User, version: Version) -> Item | None:
    """Keeps the tree that the version had until now, unless it is empty. The caller is `writing`."""
    if not any(model.objects.filter(tree=version.tree_id).exists() for model in (Document, Folder, Asset)):
        return None
    title = f"Draft {version.number} before an import"
    return trash_draft(actor, version, title=title, tag=title, replaced=True)


def trash_draft(actor: User, version: Version, **fields: Any) -> Item:
    contents = describe(Document.objects.filter(tree=version.tree_id).count())
    return trash_tree(actor, version, version.tree_id, type="draft", contents=contents, **fields)


@dataclass(frozen=True)
class Side:
    id: UUID
    path: str
    word_count: int
    revision_id: int
    digest: str


@dataclass(frozen=True)
class Difference:
    before: Side | None
    after: Side | None

    @property
    def latest(self) -> Side:
        return next(filter(None, (self.after, self.before)))

    @property
    def change(self) -> str:
        if not self.before or not self.after:
            return "added" if self.after else "removed"
        if self.before.digest != self.after.digest:
            return "edited"
        return "unchanged" if self.before.path == self.after.path else "moved"

    @property
    def words_gained(self) -> int:
        return (self.after.word_count if self.after else 0) - (self.before.word_count if self.before else 0)


def compare(before: Version, after: Version) -> list[Difference]:
    """Documents are paired by id, or else by path, because a replace import gives them new ids."""
    old, new = _sides(before.tree_id), _sides(after.tree_id)
    unpaired = {side.path: side for uuid, side in old.items() if uuid not in new}
    pairs = [Difference(old.get(uuid) or unpaired.pop(side.path, None), side) for uuid, side in new.items()]
    pairs += [Difference(side, None) for side in unpaired.values()]
    return sorted(
        (pair for pair in pairs if pair.change != "unchanged"),
        key=lambda pair: natural_order(pair.latest.path),
    )


def successors(old_tree: int, new_tree: int) -> dict[UUID, tuple[UUID, str]]:
    """For each old document, the id and digest of the new one that has its path."""
    new = {side.path: (side.id, side.digest) for side in _sides(new_tree).values()}
    return {uuid: new[side.path] for uuid, side in _sides(old_tree).items() if side.path in new}


def _sides(tree_id: int) -> dict[UUID, Side]:
    paths = folder_paths(tree_id)
    rows = Document.objects.filter(tree=tree_id).values_list(
        "uuid", "parent", "name", "word_count", "text_id", "text__digest"
    )
    return {row[0]: Side(row[0], paths.get(row[1], "") + row[2], *row[3:]) for row in rows}
