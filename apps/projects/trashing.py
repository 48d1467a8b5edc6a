"""Projects in the one trash, and what their documents, folders and drafts have in common there."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Q
from django.utils import timezone

from apps.accounts.models import User
from apps.core.errors import Conflict
from apps.core.roles import Role
from apps.projects.models import Project, TrashedTree, Version
from apps.projects.services import erase_project
from apps.trash import services
from apps.trash.kinds import Restored, Trashable, granted_at_thing
from apps.trash.models import Item
from apps.trash.names import free_name


class InProjects(Trashable):
    room = "Projects"

    def items_open_to(self, actor: User, needed: str) -> Q:
        return granted_at_thing(actor, needed)


class ProjectTrash(InProjects):
    takes = "all its drafts, documents, history and comments"
    restored_by = purged_by = Role.OWNER

    def restore(self, actor: User, item: Item) -> Restored:
        project = Project.objects.get(pk=item.key)
        others = Project.objects.filter(owner=project.owner_id, trashed_at=None)
        project.name = free_name(project.name, lambda name: others.filter(name=name).exists())
        project.trashed_at = None
        project.save(update_fields=["name", "trashed_at"])
        note = f"It is restored as “{project.name}”" if project.name != item.title else ""
        return Restored(project.name, project.get_absolute_url(), note)

    def purge(self, actor: User | None, item: Item) -> None:
        erase_project(Project.objects.get(pk=item.key))

    def expected_items(self) -> Iterator[Item]:
        return map(_project_item, Project.objects.exclude(trashed_at=None))


def _project_item(project: Project) -> Item:
    at = project.trashed_at or timezone.now()
    return Item(type="project", key=str(project.pk), thing=project.address, title=project.name, trashed_at=at)


def trash_project(actor: User, project: Project) -> Item:
    """For a caller who has locked it, and checked the actor. All that is in it stays as it is."""
    project.trashed_at = timezone.now()
    project.save(update_fields=["trashed_at"])
    return services.put(actor, _project_item(project))


class TreeTrash(InProjects):
    """For what is kept as a `TrashedTree`."""

    def kept(self, item: Item) -> TrashedTree:
        return TrashedTree.objects.select_related("tree__project").get(pk=item.key)

    def restore(self, actor: User, item: Item) -> Restored:
        kept = self.kept(item)
        if (project := kept.tree.project).trashed_at:
            raise Conflict(f"Its project, “{project.name}”, is in the trash. Restore the project first.")
        return self.bring_back(kept)

    def bring_back(self, kept: TrashedTree) -> Restored:
        raise NotImplementedError

    def places(self, actor: User, items: list[Item]) -> dict[str, list[str]]:
        rows = TrashedTree.objects.filter(pk__in=[item.key for item in items])
        homes = {
            key: [name, f"Draft {number}"] if drafts > 1 and self.name != "draft" else [name]
            for key, number, name, drafts in rows.values_list(
                "pk", "number", "tree__project__name", "tree__project__last_version_number"
            )
        }
        return {item.pk: [*homes.get(item.key, []), *item.path] for item in items}

    def expected_items(self) -> Iterator[Item]:
        return map(_tree_item, TrashedTree.objects.filter(type=self.name).select_related("tree"))


def _tree_item(kept: TrashedTree) -> Item:
    return Item(
        type=kept.type,
        key=kept.pk,
        thing=f"/project/{kept.tree.project_id}",
        title=kept.title,
        path=[name for _, name in kept.above],
        contents=kept.contents,
        trashed_at=kept.trashed_at,
    )


def trash_tree(actor: User, version: Version, tree_id: int, **fields: Any) -> Item:
    """Keeps a tree that has what has left this version. The caller is `writing`."""
    kept = TrashedTree.objects.create(
        tree_id=tree_id, number=version.number, lineage=version.lineage, **fields
    )
    return services.put(actor, _tree_item(kept))
