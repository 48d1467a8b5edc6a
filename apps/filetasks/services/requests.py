"""Checks what can be known in advance, and then makes a task."""

import itertools
import posixpath
import stat
from typing import Any

from apps.accounts.models import User
from apps.audit.log import record
from apps.core.errors import Invalid
from apps.filetasks import errors, links
from apps.filetasks.access import access_task
from apps.filetasks.models import FileTask, Operation
from apps.filetasks.names import check_new, copy_name, on_disk
from apps.filetasks.places import Place, Storage
from apps.filetasks.trash import bins
from apps.filetasks.walking import entries
from apps.jobs import services as jobs
from apps.jobs.models import ACTIVE


def source_of(storage: Storage, operation: str, path: str) -> Place:
    """A copy is of what a link leads to. A move or a delete is of the link."""
    if operation in (Operation.COPY, Operation.DUPLICATE):
        return storage.locate(path)
    return storage.entry(path, write=True)


def transfer_one(*, actor: User, operation: str, source: str, destination: str) -> FileTask:
    storage = Storage(actor)
    origin = source_of(storage, operation, source)
    target = (
        storage.locate(destination, write=True)
        if "/" not in destination.strip("/")
        else storage.entry(destination, write=True)
    )
    if target.label != origin.label:
        check_new(target.label)
    return _transfer(actor, operation, [(origin, target)], target.path)


def transfer_many(*, actor: User, operation: str, sources: list[str], destination_base: str) -> FileTask:
    storage = Storage(actor)
    origins = [source_of(storage, operation, source) for source in dict.fromkeys(sources)]
    base = storage.locate(destination_base, write=True)
    if operation == Operation.MOVE:
        if any(origin.root.alias != base.root.alias and origin.is_directory() for origin in origins):
            raise Invalid(
                "A batch with a directory cannot move to another root. Move each directory by itself."
            )
        if len(_outermost(origins)) < len(origins):
            raise Invalid("One of the sources is inside another")
    return _transfer(
        actor, operation, [(origin, base.below(on_disk(origin.label))) for origin in origins], base.path
    )


def duplicate(*, actor: User, paths: list[str]) -> FileTask:
    storage, pairs = Storage(actor), []
    waiting = FileTask.objects.filter(owner=actor, status__in=ACTIVE).values_list("items", flat=True)
    promised = {item.get("target") for items in waiting for item in items}
    for path in dict.fromkeys(paths):
        parent, origin = storage.entry(path, write=True).parent, storage.locate(path)
        is_directory = origin.is_directory()
        names = (copy_name(origin.label, number, is_directory=is_directory) for number in itertools.count(1))
        places = (parent.below(on_disk(name)) for name in names)
        target = next(place for place in places if place.path not in promised and not place.exists())
        promised.add(target.path)
        pairs.append((origin, target))
    targets = [target.path for _, target in pairs]
    return _transfer(actor, Operation.DUPLICATE, pairs, posixpath.commonpath(targets))


def _transfer(actor: User, operation: str, pairs: list[tuple[Place, Place]], destination: str) -> FileTask:
    taken = set()
    for origin, target in pairs:
        mode = origin.facts().st_mode
        if not (stat.S_ISDIR(mode) or stat.S_ISREG(mode) or operation == Operation.MOVE):
            raise errors.TypeConflict("The source is neither a file nor a directory", path=origin.path)
        if stat.S_ISDIR(mode) and origin.real in target.real.parents:
            raise Invalid("A directory cannot go into itself", path=target.path)
        if not target.parts or target.exists() or target.real in taken:
            raise errors.AlreadyExists(target.path)
        taken.add(target.real)
    links.forget_earlier([target for _, target in pairs])
    items = [{"source": origin.path, "target": target.path} for origin, target in pairs]
    return _task(actor, operation, items, destination)


def delete(*, actor: User, paths: list[str], recursive_paths: list[str], trash: bool) -> FileTask:
    storage = Storage(actor)
    places = [storage.entry(path, write=True) for path in paths]
    recursive = {storage.entry(path, write=True).real for path in recursive_paths}
    if not recursive <= {place.real for place in places}:
        raise Invalid("Each of recursive_paths must also be in paths")
    for place in places:
        if place.is_directory() and place.real not in recursive and any(entries(place, with_temporary=True)):
            raise errors.NotEmpty(place.path)
    items = [{"source": place.path, "recursive": place.real in recursive} for place in _outermost(places)]
    if trash:
        bins.check(_outermost(places))
        items = [{**item, "trash": True} for item in items]
    task = _task(actor, Operation.DELETE, items, "")
    record(
        "files.delete_requested",
        actor,
        task.source,
        task=str(task.pk),
        trash=trash,
        paths=[each["source"] for each in items[:20]],
    )
    return task


def cancel(*, actor: User, task_id: str) -> FileTask:
    task = access_task(actor, task_id)
    if not jobs.cancel(task):
        raise errors.NotCancellable("Task cannot be cancelled", task_id=task_id, status=task.status)
    return task


def _outermost(places: list[Place]) -> list[Place]:
    distinct = {place.real: place for place in places}
    return [place for real, place in distinct.items() if distinct.keys().isdisjoint(real.parents)]


def _task(actor: User, operation: str, items: list[dict[str, Any]], destination: str) -> FileTask:
    source = items[0]["source"] if len(items) == 1 else f"{len(items)} items"
    task = FileTask(owner=actor, operation=operation, source=source, destination=destination, items=items)
    jobs.enqueue(task)
    return task
