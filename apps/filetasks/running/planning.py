"""Lists all that a task will do, so that its totals are exact and a second run has the same list."""

import posixpath
import stat
from collections.abc import Iterator

from apps.filetasks import disk
from apps.filetasks.models import Batch, FileTask, Operation
from apps.filetasks.names import is_temporary, shown
from apps.filetasks.places import Place, Storage
from apps.filetasks.running.steps import Do, Step
from apps.filetasks.services.requests import source_of
from apps.filetasks.walking import Found, Met, walk
from apps.jobs.lease import Lease

#: A batch shares its syncs, and is what a killed run loses. Its directories are all open at once.
MOST_STEPS = 2500
MOST_BYTES = 32 * 2**20
MOST_DIRECTORIES = 150
#: The first files go in a small batch, so that something is seen to arrive at once.
FIRST_STEPS = 100


def plan(lease: Lease[FileTask]) -> None:
    task, storage = lease.job, Storage(lease.job.owner)
    task.problems, task.failed_item, task.error = 0, None, None
    if task.attempt:
        with lease.recording():
            task.batches.only("pk").delete()
    items = size = 0
    for steps in _batched(_Planner(lease, storage).steps()):
        with lease.recording():
            stored = [(do, item, shown(names), *rest) for do, item, names, *rest in steps]
            Batch.objects.create(task=task, steps=stored, bytes_before=size)
        items, size = items + sum(step.counts for step in steps), size + sum(step.size for step in steps)
    task.done_items, task.total_items = 0, items
    if task.operation != Operation.DELETE:
        task.done_bytes, task.total_bytes = 0, size
    with lease.recording():
        pass


def _batched(steps: Iterator[Step]) -> Iterator[list[Step]]:
    batch: list[Step] = []
    size, directories = 0, set[tuple[int, str]]()
    for number, step in enumerate(steps):
        full = (
            len(batch) >= MOST_STEPS or len(directories) >= MOST_DIRECTORIES or size + step.size > MOST_BYTES
        )
        # A claimed directory has its name only when its batch is over.
        if batch and (full or number == FIRST_STEPS or (batch[-1].do == Do.CLAIM and step.do != Do.CLAIM)):
            yield batch
            batch, size, directories = [], 0, set()
        batch.append(step)
        size += step.size
        directories.add((step.item, step.names.rpartition("/")[0]))
    if batch:
        yield batch


class _Planner:
    def __init__(self, lease: Lease[FileTask], storage: Storage) -> None:
        self.lease, self.storage, self.task = lease, storage, lease.job

    def steps(self) -> Iterator[Step]:
        sources = [source_of(self.storage, self.task.operation, item["source"]) for item in self.task.items]
        if self.task.operation == Operation.DELETE:
            for item, source in enumerate(sources):
                yield from self._deleting(item, source)
            return
        copied = {}
        for item, source in enumerate(sources):
            facts = source.facts()
            if self._is_rename(item, source):
                size = facts.st_size if stat.S_ISREG(facts.st_mode) else 0
                yield Step(Do.RENAME, item, "", True, size, (facts.st_ino,))
            else:
                copied[item] = source, facts.st_mode
        for item, (_, mode) in copied.items():
            if stat.S_ISDIR(mode):
                yield Step(Do.CLAIM, item, "", facts=(mode,))
        for item, (source, _) in copied.items():
            yield from self._copying(item, source)

    def _is_rename(self, item: int, source: Place) -> bool:
        target = self.storage.entry(self.task.items[item]["target"], write=True)
        if self.task.operation != Operation.MOVE or source.root.scope != target.root.scope:
            return False
        with source.parent.entered() as old, target.parent.entered() as new:
            return disk.can_rename_between(old, new)

    def _walk(self, source: Place, *, with_temporary: bool = False) -> Iterator[Found]:
        for found in walk(source, with_temporary=with_temporary):
            self.lease.check()
            if found.how is Met.UNREADABLE:
                self.task.note(source.below(found.names).path, found.problem)
            else:
                yield found

    def _copying(self, item: int, source: Place) -> Iterator[Step]:
        for how, names, facts, _ in self._walk(source):
            if how is Met.LEAF and stat.S_ISREG(facts.st_mode):
                yield Step(Do.FILE, item, names, True, facts.st_size)
            elif how is Met.LEAF:
                yield Step(Do.SPECIAL, item, names, True)
            elif how is Met.LEAVING:
                yield Step(Do.CLOSE, item, names, facts=(facts.st_mode, facts.st_atime_ns, facts.st_mtime_ns))
            elif names:
                yield Step(Do.OPEN, item, names, facts=(facts.st_mode,))

    def _deleting(self, item: int, source: Place) -> Iterator[Step]:
        if self.task.goes_to_trash:
            yield Step(Do.TRASH, item, "", True)
            return
        if not self.task.items[item]["recursive"] and source.is_directory():
            yield Step(Do.RMDIR, item, "")
            return
        for how, names, *_ in self._walk(source, with_temporary=True):
            if how is Met.LEAF:
                yield Step(Do.UNLINK, item, names, not is_temporary(posixpath.basename(names)))
            elif how is Met.LEAVING:
                yield Step(Do.RMDIR, item, names)
