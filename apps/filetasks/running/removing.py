"""Deletes and renames. Each step is whole by itself, so a second run only has to see that it was done."""

import contextlib
import os

from apps.filetasks import disk
from apps.filetasks.running.steps import Do, Step
from apps.filetasks.running.work import Work


def delete(work: Work) -> None:
    for step in work.steps:
        work.begin(step)
        try:
            with contextlib.suppress(FileNotFoundError):
                directory, name = work.sources.at(step)
                (os.unlink if step.do == Do.UNLINK else os.rmdir)(name, dir_fd=directory)
            work.removed(step)
            work.task.done_items = (work.task.done_items or 0) + step.counts
        except OSError as error:
            work.failed(step, error)


def rename(work: Work, step: Step) -> None:
    directory, name = work.targets.at(step)
    try:
        disk.rename_new(*work.sources.at(step), directory, name)
    except (FileNotFoundError, FileExistsError):
        if not work.task.attempt or os.lstat(name, dir_fd=directory).st_ino != step.facts[0]:
            raise
    work.removed(step)
