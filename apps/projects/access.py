"""Which projects a person may open. `things.access` has the rules."""

from uuid import UUID

from django.db.models import Exists, OuterRef, Q, QuerySet

from apps.accounts.models import User
from apps.core.errors import Forbidden, Invalid, NotFound
from apps.core.ids import parse_uuid
from apps.core.roles import Role
from apps.projects.models import Project, Version, Visibility
from apps.things.access import granted, role_given, subject_of
from apps.things.kinds import AccessFacts
from apps.things.models import Grant


def live_projects() -> QuerySet[Project]:
    return Project.objects.filter(trashed_at=None)


def joined_projects(actor: User | str) -> QuerySet[Project]:
    return live_projects().filter(granted(actor, "project", Project)).order_by("-updated_at")


def has_active_owner() -> Q:
    """Without one, nobody answers for what a project shows to outsiders."""
    owners = Grant.objects.filter(role=Role.OWNER, user__is_active=True)
    owned = subject_of(owners, "project", Project)
    return Q(Exists(User.objects.filter(pk=OuterRef("owner"), is_active=True))) | owned


def _is_public() -> Q:
    """Anyone signed in can read these."""
    return Q(visibility=Visibility.PUBLIC) & has_active_owner()


def visible_projects(actor: User) -> QuerySet[Project]:
    return live_projects().filter(granted(actor, "project", Project) | _is_public())


def access_facts(project: Project) -> AccessFacts:
    is_public = (
        project.visibility == Visibility.PUBLIC
        and live_projects().filter(_is_public(), pk=project.pk).exists()
    )
    return AccessFacts([project.address], keeper=project.owner_id, public=is_public)


def _visible_one(actor: User, **which: object) -> Project | None:
    found = live_projects().filter(**which)
    return next((project for project in found if role_given(actor, access_facts(project))), None)


def access_project(actor: User, project_id: str | UUID) -> Project:
    if project := _visible_one(actor, pk=parse_uuid(project_id)):
        return project
    raise NotFound("project not found")


def chosen_project(actor: User, project_id: str | None) -> Project:
    """The project that a request names, or else the caller's only one."""
    if project_id:
        return access_project(actor, project_id)
    match list(joined_projects(actor)[:2]):
        case [only]:
            return only
        case others:
            raise Invalid(
                f"project_id is required: you have {'several projects' if others else 'no project'}"
            )


def version_of(project: Project, number: str | int | None) -> Version:
    """The highest-numbered one, if no number is given."""
    versions = project.versions.order_by("-number")
    if number not in (None, ""):
        usable = str(number).isascii() and str(number).isdecimal() and len(str(number)) < 10
        versions = versions.filter(number=int(number or 0) if usable else 0)
    for version in versions[:1]:
        return version
    raise NotFound("version not found")


def version_holding(actor: User, rows: QuerySet, uuid: str, number: str | None, what: str) -> Version:
    """For routes that name a folder or document, but not its project."""
    found = rows.filter(uuid=parse_uuid(uuid), tree__trashed=None).values("tree__project")
    if project := _visible_one(actor, pk__in=found):
        return version_of(project, number)
    raise NotFound(f"{what} not found")


def role_in(actor: User, project: Project) -> str | None:
    """None for someone who can only see it because it is public."""
    return role_given(actor, AccessFacts([project.address], keeper=project.owner_id))


def require_editor(actor: User, project: Project) -> None:
    if role_in(actor, project) not in (Role.OWNER, Role.EDITOR):
        raise Forbidden("you can read this project but not change it")


def require_owner(actor: User, project: Project) -> None:
    if role_in(actor, project) != Role.OWNER:
        raise Forbidden("only the project's owner can do this")
