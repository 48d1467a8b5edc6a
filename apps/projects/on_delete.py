from functools import partial
from itertools import count

from django.db.models import Q

from apps.accounts.deletion import Handover, Loss, Plan, planners
from apps.accounts.models import User
from apps.audit.log import record
from apps.core.names import LONGEST_NAME, clean_name
from apps.core.roles import Role
from apps.core.templatetags.ui import counted
from apps.links.access import links_to
from apps.projects.access import live_projects
from apps.projects.members import grants_to_people
from apps.projects.models import Project, Visibility
from apps.projects.services import erase_project, lock_project
from apps.sharing.audit import record_on
from apps.sharing.succession import heirs_of
from apps.things import services
from apps.things.addresses import key_of
from apps.things.models import Grant


def project_loss(actor: User, project: Project, note: str) -> Loss:
    if project.visibility == Visibility.PUBLIC:
        note += " It is public, so other people may be reading it."
    return Loss(project, partial(_erase, actor, project), note=note)


def _erase(actor: User, project: Project) -> None:
    lock_project(project)
    record("project.deleted", actor, project, project=str(project.pk))
    erase_project(project)


def _plan(plan: Plan) -> None:
    held = Grant.objects.filter(user__in=plan.accounts, thing__of_kind="project")
    joined = held.values(key=key_of("thing", "project", Project._meta.pk))
    projects = Project.objects.filter(Q(pk__in=joined) | Q(owner__in=plan.accounts))
    for project in plan.hold(projects.select_related("owner")):
        _plan_project(plan, project)
    staying = links_to("project", Project.objects.exclude(pk__in=[each.pk for each in plan.going(Project)]))
    if number := staying.filter(created_by__in=plan.accounts).count():
        plan.notes.append(f"Keeps {counted(number, 'share link')} that they made to projects that stay.")


def _plan_project(plan: Plan, project: Project) -> None:
    members = list(grants_to_people(project))
    leaving = [member for member in members if member.user in plan.accounts]
    staying = [member for member in members if member not in leaving]
    maker = None if project.owner in plan.accounts else project.owner
    heir, candidates = heirs_of(plan, project.address)
    if not candidates:
        plan.losses.append(project_loss(plan.actor, project, "It has no other members."))
        return
    plan.preparations += [partial(_remove, plan.actor, project, member) for member in leaving]
    if maker and (_has_owner(staying) or not _has_owner(leaving)):
        return
    heir = maker or heir
    give = partial(_give, plan.actor, project)
    note = "" if maker else _clash(project, [heir] if heir else candidates)
    plan.handovers.append(Handover(project, heir, candidates, give, note=note))


def _has_owner(members: list[Grant]) -> bool:
    return any(member.role == Role.OWNER for member in members)


def _clash(project: Project, heirs: list[User]) -> str:
    if project.trashed_at:
        return ""
    namesakes = live_projects().filter(owner__in=heirs, name=project.name).select_related("owner")
    return " ".join(
        f"{other.owner} has a project of that name, and would get this one as "
        f"“{_free_name(project, other.owner)}”."
        for other in namesakes
    )


def _free_name(project: Project, heir: User) -> str:
    taken = set(live_projects().filter(owner=heir).exclude(pk=project.pk).values_list("name", flat=True))
    name, numbers = project.name, count(2)
    while name in taken and not project.trashed_at:
        ending = f" ({next(numbers)})"
        name = clean_name(project.name[: LONGEST_NAME - len(ending)] + ending, "project", slashes=True)
    return name


def _remove(actor: User, project: Project, member: Grant) -> None:
    lock_project(project)
    record_on("member.removed", actor, project.address, project.name, member.email, role=member.role)


def _give(actor: User, project: Project, heir: User) -> None:
    lock_project(project)
    before = project.name
    project.name, project.owner = _free_name(project, heir), heir
    project.save(update_fields=["name", "owner"])
    services.give(project.address, Role.OWNER, user=heir)
    renamed = {"before": before} if before != project.name else {}
    record("project.handed_over", actor, heir.email, project=str(project.pk), name=project.name, **renamed)


planners.append(_plan)
