"""What the doers of a batch share: its steps, its two sides, and how a step fails."""

import errno
import posixpath
from typing import Any, Self

from apps.filetasks import disk, errors
from apps.filetasks.models import Batch, FileTask
from apps.filetasks.names import on_disk, shown
from apps.filetasks.places import Storage
from apps.filetasks.running.steps import Do, Side, Step
from apps.filetasks.services.requests import source_of
from apps.jobs.lease import Lease

#: After these, every later step would fail too.
FATAL = (errno.ENOSPC, errno.EDQUOT, errno.EROFS)


class Work:
    def __init__(self, lease: Lease[FileTask], batch: Batch) -> None:
        self.lease, self.task, self.batch = lease, lease.job, batch
        self.steps = [Step(do, item, on_disk(names), *rest) for do, item, names, *rest in batch.steps]
        storage, items = Storage(self.task.owner), self.task.items  # Afresh, so a grant that has gone counts.
        self.sources = Side(lambda item: source_of(storage, self.task.operation, items[item]["source"]))
        self.targets = Side(lambda item: storage.entry(items[item]["target"], write=True))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: Any) -> None:
        self.sources.close()
        self.targets.close()

    def begin(self, step: Step) -> None:
        # A large file reports from within, so it is named even if no report is due.
        if step.counts and (step.size > disk.CHUNK or self.lease.is_due() or not self.task.current_item):
            top = posixpath.basename(self.task.items[step.item]["source"])
            names = [top] if len(self.task.items) > 1 or not step.names else []
            self.task.current_item = "/".join(filter(None, [*names, shown(step.names)]))
        self.lease.check()

    def failed(self, step: Step, error: OSError) -> None:
        path = "/".join(filter(None, [self.task.items[step.item]["source"], shown(step.names)]))
        problem = errors.meaning(error, path)
        if error.errno in FATAL or step.do == Do.CLAIM:
            raise problem from error
        self.task.note(path, problem.message)
