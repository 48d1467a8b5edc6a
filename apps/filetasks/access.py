from collections import defaultdict
from collections.abc import Collection

from django.db.models import CharField, Exists, OuterRef, QuerySet, Value
from django.db.models.functions import Concat

from apps.accounts.models import User
from apps.core.ids import parse_uuid
from apps.filetasks.errors import TaskNotFound
from apps.filetasks.models import FileLink, FileTask
from apps.filetasks.places import base_roots, look_for
from apps.things.kinds import AccessFacts
from apps.things.models import Grant

#: A scope, and a path in it.
Spot = tuple[str, str]


def shared_in(scopes: Collection[str]) -> QuerySet[FileLink]:
    """The directories that have grants of their own."""
    address = Concat(Value("/file/"), OuterRef("pk"), output_field=CharField())
    links = FileLink.objects.filter(scope__in=scopes, alias__isnull=False, trashed=None)
    return links.filter(Exists(Grant.objects.filter(thing=address)))


def upwards(path: str) -> list[str]:
    names = path.split("/") if path else []
    return ["/".join(names[:length]) for length in range(len(names), -1, -1)]


def shared_around(spots: Collection[Spot]) -> dict[Spot, list[FileLink]]:
    """The shared directories at and above each, the nearest first."""
    scopes = {scope for scope, _ in spots}
    wanted = {(scope, above) for scope, path in spots for above in upwards(path)}
    bases, shared = base_roots(scopes), defaultdict(list)
    for link in shared_in(bases):
        if (link.scope, link.path) in wanted and look_for(link, bases[link.scope]).is_same:
            shared[link.scope, link.path].append(link)
    return {
        (scope, path): [link for above in upwards(path) for link in shared[scope, above]]
        for scope, path in spots
    }


def file_facts(keys: list[str]) -> dict[str, AccessFacts]:
    links = list(FileLink.objects.filter(pk__in=keys))
    bases = base_roots({link.scope for link in links})
    shared = shared_around([(link.scope, link.path) for link in links if not link.trashed_id])
    facts = {}
    for link in links:
        if base := bases.get(link.scope):
            own = [link.address] if look_for(link, base).is_same else []
            around = [] if link.trashed_id else shared[link.scope, link.path]
            above = [each.address for each in around if each != link]
            facts[link.pk] = AccessFacts([*own, *above, *filter(None, [base.address])], keeper=base.keeper)
    return facts


def tasks_of(actor: User) -> QuerySet[FileTask]:
    return FileTask.objects.filter(owner=actor).defer("items").order_by("-created_at")


def access_task(actor: User, task_id: str) -> FileTask:
    task = tasks_of(actor).filter(pk=parse_uuid(task_id)).first()
    if task is None:
        raise TaskNotFound("Task was not found", task_id=task_id)
    return task
