import contextlib
from collections.abc import Callable, Iterable, Iterator

from django.db import IntegrityError, transaction
from django.db.models import F
from django.utils import timezone

from apps.accounts.models import User
from apps.core.errors import Duplicate, NotFound
from apps.core.names import clean_name
from apps.core.roles import Role
from apps.projects.access import require_editor, require_owner
from apps.projects.live import announce
from apps.projects.models import Project, Tree, Version, Visibility
from apps.things.orphans import forget
from apps.things.services import give

#: Higher layers register here. Each gives the addresses of its things in a project.
addresses_inside: list[Callable[[Project], Iterable[str]]] = []


def create_project(*, actor: User, name: str, visibility: str = Visibility.PRIVATE) -> Project:
    now = timezone.now()
    name = clean_name(name, "project", slashes=True)
    project = Project(owner=actor, name=name, visibility=visibility, created_at=now, updated_at=now)
    with _unique_name(project):
        project.save(force_insert=True)
        give(project.address, Role.OWNER, user=actor)
        Version.objects.create(project=project, number=1, tree=Tree.objects.create(project=project))
    return project


def update_project(*, actor: User, project: Project, changes: dict[str, str]) -> Project:
    require_owner(actor, project)
    project.name = clean_name(changes.get("name", project.name), "project", slashes=True)
    project.visibility, project.updated_at = changes.get("visibility", project.visibility), timezone.now()
    with _unique_name(project):
        project.save(update_fields=[*changes, "updated_at"])
    return project


@contextlib.contextmanager
def _unique_name(project: Project) -> Iterator[None]:
    try:
        with transaction.atomic():
            yield
    except IntegrityError as error:
        other = Project.objects.get(owner=project.owner_id, name=project.name, trashed_at=None)
        raise Duplicate(f"project '{project.name}' already exists", "project", other.pk) from error


def erase_project(project: Project) -> None:
    """For a caller who has locked it, and checked the actor."""
    forget([project.address, *(address for inside in addresses_inside for address in inside(project))])
    project.delete()


def lock_project(project: Project) -> None:
    """Take the project's next turn to write, until the transaction ends."""
    if not Project.objects.filter(pk=project.pk).update(clock=F("clock") + 1, updated_at=timezone.now()):
        raise NotFound("project not found")
    project.refresh_from_db(fields=["clock", "last_version_number", "updated_at", "trashed_at"])
    announce(project)


def lock_live_project(project: Project) -> None:
    """It may have gone to the trash while this waited."""
    lock_project(project)
    if project.trashed_at:
        raise NotFound("project not found")


@contextlib.contextmanager
def writing(actor: User, version: Version) -> Iterator[None]:
    """Every write inside a project is made in one of these, so they happen one at a time.

    It brings `version.tree_id` and the project's `clock` up to date. Rows must be read inside it.
    """
    require_editor(actor, version.project)
    with transaction.atomic():
        lock_live_project(version.project)
        current = Version.objects.filter(pk=version.pk)
        if not current.update(updated_at=version.project.updated_at):
            raise NotFound("version not found")
        version.tree_id, version.updated_at = current.values_list("tree_id", "updated_at").get()
        yield


def tag_version(*, actor: User, version: Version, tag: str | None) -> Version:
    with writing(actor, version):
        version.tag = tag
        version.save(update_fields=["tag"])
    return version
