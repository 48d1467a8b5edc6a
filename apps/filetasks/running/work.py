"""What the doers of a batch share: its steps, its two sides, and how a step fails."""

import errno
import posixpath
from collections import defaultdict
from contextlib import suppress
from typing import Any, Self

from apps.core.errors import AppError
from apps.filetasks import disk, errors, links
from apps.filetasks.models import Batch, FileTask, Operation
from apps.filetasks.names import on_disk, shown
from apps.filetasks.places import Place, Storage
from apps.filetasks.running.steps import Do, Side, Step
from apps.filetasks.services.requests import source_of
from apps.jobs.lease import Lease

#: After these, every later step would fail too.
FATAL = (errno.ENOSPC, errno.EDQUOT, errno.EROFS)


class Work:
    def __init__(self, lease: Lease[FileTask], batch: Batch) -> None:
        self.lease, self.task, self.batch = lease, lease.job, batch
        self.steps = [Step(do, item, on_disk(names), *rest) for do, item, names, *rest in batch.steps]
        self.storage, items = Storage(self.task.owner), self.task.items
        self.sources = Side(lambda item: source_of(self.storage, self.task.operation, items[item]["source"]))
        self.targets = Side(lambda item: self.storage.entry(items[item]["target"], write=True))
        self.gone: dict[int, set[str]] = defaultdict(set)
        self.following = links.Following(self.storage, self._leaving())

    def _leaving(self) -> list[Place]:
        places = []
        if self.task.operation in (Operation.MOVE, Operation.DELETE):
            for item in {step.item for step in self.steps}:
                with suppress(AppError):  # Its step will say so.
                    places.append(self.sources.place(item))
        return places

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: Any) -> None:
        self.sources.close()
        self.targets.close()
        for item, names in self.gone.items():
            target = self.targets.place(item) if self.task.operation == Operation.MOVE else None
            self.following.settle(self.sources.place(item), target, names)

    def begin(self, step: Step) -> None:
        # A large file reports from within, so it is named even if no report is due.
        if step.counts and (step.size > disk.CHUNK or self.lease.is_due() or not self.task.current_item):
            top = posixpath.basename(self.task.items[step.item]["source"])
            names = [top] if len(self.task.items) > 1 or not step.names else []
            self.task.current_item = "/".join(filter(None, [*names, shown(step.names)]))
        self.check()

    def check(self) -> None:
        if self.lease.is_due():
            self.check_access()
        self.lease.check()

    def check_access(self) -> None:
        before, self.storage = self.storage, Storage(self.task.owner)
        if self.storage.roots != before.roots:
            self.sources.locate_again()
            self.targets.locate_again()

    def removed(self, step: Step) -> None:
        """Its source has been moved or deleted."""
        if self.following.links:
            self.gone[step.item].add(step.names)

    def failed(self, step: Step, error: OSError) -> None:
        path = "/".join(filter(None, [self.task.items[step.item]["source"], shown(step.names)]))
        problem = errors.meaning(error, path)
        if error.errno in FATAL or step.do == Do.CLAIM:
            raise problem from error
        self.task.note(path, problem.message)
