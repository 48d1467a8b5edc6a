"""Copies or moves one batch, in an order that is safe to be killed at any point.

1. Copy each file to a temporary name, and make the copies durable.
2. Journal them, so that a second run can tell them from someone else's files.
3. Give each its name, never over another, and make that durable.
4. In a move, remove each source that has not changed since it was read.
"""

import contextlib
import errno
import functools
import os
import stat

from apps.core.errors import AppError
from apps.filetasks import disk
from apps.filetasks.models import Operation
from apps.filetasks.names import temporary
from apps.filetasks.places import DIRECTORY
from apps.filetasks.running.removing import rename
from apps.filetasks.running.steps import Do, Step
from apps.filetasks.running.work import Work
from apps.filetasks.services.uploads import note_temporary
from apps.jobs.kinds import GivingWay

#: Past this many, one sync of the file system is cheaper than one of each file.
MANY = 16
COPIED = (Do.FILE, Do.SPECIAL)
STAGED = (Do.CLAIM, *COPIED)
Stamp = list[int]


def _stamp(facts: os.stat_result) -> Stamp:
    """The change time catches an edit that kept size and time, but removing a second link also sets it."""
    return [facts.st_ino, facts.st_size, facts.st_mtime_ns, *([facts.st_ctime_ns] * (facts.st_nlink == 1))]


def _matches(facts: os.stat_result, stamp: Stamp) -> bool:
    return [facts.st_ino, facts.st_size, facts.st_mtime_ns, facts.st_ctime_ns][: len(stamp)] == stamp


class Copier:
    def __init__(self, work: Work) -> None:
        self.work, self.task, self.batch = work, work.task, work.batch
        self.tag = work.task.pk.hex[:10]  # Long names would swell the directories that they pass through.
        many = len(work.steps) > MANY
        self.syncs_whole = functools.cache(lambda directory: many and disk.can_sync_whole(directory))

    def run(self) -> None:
        work = self.work
        if self.batch.staged is None:
            self.discard(range(self.task.attempt))
            self._stage_all()
        # Nothing below stops for a cancel.
        named = [
            (work.steps[number], read) for number, read, made in self.batch.staged if self._name(number, made)
        ]
        work.targets.sync(whole=self.syncs_whole)
        moves = self.task.operation == Operation.MOVE
        done = 0
        for step, read in named:
            if moves and step.do in COPIED and not self._remove(step, read):
                continue
            done += step.counts
        self.task.done_items = (self.task.done_items or 0) + done
        for step in work.steps:
            if step.do == Do.CLOSE:
                self._close(step, moves)

    def discard(self, attempts: range) -> None:
        """Remove temporary copies. Their sources are still there."""
        for attempt in attempts:
            for number, step in enumerate(self.work.steps):
                if step.do in STAGED:
                    with contextlib.suppress(OSError, AppError):
                        self._drop(number, attempt)

    def _temporary(self, number: int, attempt: int) -> tuple[int, str]:
        """The name carries the attempt, in case a run that was given up for dead was only asleep."""
        directory, _ = self.work.targets.at(self.work.steps[number])
        return directory, temporary(f"{self.tag}-{attempt}-{number}")

    def _drop(self, number: int, attempt: int) -> None:
        with contextlib.suppress(FileNotFoundError, NotADirectoryError):
            directory, name = self._temporary(number, attempt)
            (os.rmdir if self.work.steps[number].do == Do.CLAIM else os.unlink)(name, dir_fd=directory)

    def _stage_all(self) -> None:
        work, staged, copied = self.work, [], self.batch.bytes_before
        for number, step in enumerate(work.steps):
            work.begin(step)
            try:
                if stamps := self._stage(number, step, copied):
                    staged.append([number, *stamps])
            except OSError as error:
                with contextlib.suppress(OSError):
                    self._drop(number, self.task.attempt)
                work.failed(step, error)
            self.task.done_bytes = copied = copied + step.size
        work.targets.sync(whole=self.syncs_whole)
        work.check_access()
        with work.lease.working():
            self.batch.attempt, self.batch.staged = self.task.attempt, staged
            self.batch.save(update_fields=["attempt", "staged"])

    def _stage(self, number: int, step: Step, copied: int) -> tuple[Stamp, Stamp] | None:
        """Gives the stamps of what was read and of what was made."""
        if step.do == Do.CLOSE:
            return None
        if step.do == Do.RENAME:
            return [], []
        if step.do == Do.OPEN:
            directory, name = self.work.targets.at(step)
            with contextlib.suppress(FileExistsError):
                os.mkdir(name, step.facts[0] & 0o777 | 0o700, dir_fd=directory)
            return None
        directory, name = self._temporary(number, self.task.attempt)
        read: Stamp = []
        if step.do == Do.CLAIM:
            os.mkdir(name, step.facts[0] & 0o777 | 0o700, dir_fd=directory)
        elif step.do == Do.FILE:
            return self._copy_file(step, directory, name, copied)
        else:
            read = self._copy_special(step, directory, name)
        return read, _stamp(os.lstat(name, dir_fd=directory))[:3]

    def _copy_file(self, step: Step, directory: int, name: str, copied: int) -> tuple[Stamp, Stamp]:
        source, facts = disk.open_file(*self.work.sources.at(step))
        try:
            target, start = self._open_copy(directory, name, facts)
            try:
                at, read = start, _stamp(facts)
                for at in disk.copy_bytes(source, target, start, facts.st_size):
                    if at < facts.st_size:
                        self.task.done_bytes = copied + min(at, step.size)
                        self._breathe(target, at, facts)
                if at != facts.st_size or not _matches(os.fstat(source), read):
                    raise OSError(errno.EBUSY, "It changed while it was being copied")
                disk.set_mode_and_times(target, facts.st_mode, (facts.st_atime_ns, facts.st_mtime_ns))
                if not self.syncs_whole(directory):
                    os.fsync(target)
                return read, _stamp(os.fstat(target))[:3]
            finally:
                os.close(target)
        finally:
            os.close(source)

    def _open_copy(self, directory: int, name: str, source: os.stat_result) -> tuple[int, int]:
        """The temporary file, and how much of it is there already."""
        if self.batch.paused and self.batch.attempt == self.task.attempt:
            length, stamp = self.batch.paused
            with contextlib.suppress(FileNotFoundError):
                if _matches(source, stamp) and os.lstat(name, dir_fd=directory).st_size == length:
                    return os.open(name, os.O_WRONLY | os.O_NOFOLLOW, dir_fd=directory), length
                os.unlink(name, dir_fd=directory)
        return os.open(name, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600, dir_fd=directory), 0

    def _breathe(self, target: int, length: int, source: os.stat_result) -> None:
        lease = self.work.lease
        self.work.check()
        if lease.turn_is_over and len(self.work.steps) == 1:
            os.fsync(target)
            # A task whose owner loses access meanwhile cannot come back for it.
            step = self.work.steps[0]
            directory = self.work.targets.place(step.item).below(step.names).parent
            note_temporary(directory.real / self._temporary(0, self.task.attempt)[1])
            with lease.recording():
                self.batch.attempt, self.batch.paused = self.task.attempt, [length, _stamp(source)]
                self.batch.save(update_fields=["attempt", "paused"])
            raise GivingWay

    def _copy_special(self, step: Step, directory: int, name: str) -> Stamp:
        parent, original = self.work.sources.at(step)
        facts = os.lstat(original, dir_fd=parent)
        if stat.S_ISLNK(facts.st_mode):
            os.symlink(os.readlink(original, dir_fd=parent), name, dir_fd=directory)
        elif stat.S_ISFIFO(facts.st_mode):
            os.mkfifo(name, facts.st_mode & 0o777, dir_fd=directory)
        else:
            raise OSError(errno.EINVAL, "It is not a file, a link or a FIFO")
        os.utime(name, ns=(facts.st_atime_ns, facts.st_mtime_ns), dir_fd=directory, follow_symlinks=False)
        return _stamp(facts)

    def _name(self, number: int, made: Stamp) -> bool:
        step = self.work.steps[number]
        try:
            if step.do == Do.RENAME:
                rename(self.work, step)
                return True
            directory, name = self.work.targets.at(step)
            try:
                disk.rename_new(*self._temporary(number, self.batch.attempt), directory, name)
            except OSError as error:
                self._drop(number, self.batch.attempt)
                done_before = error.errno in (errno.ENOENT, errno.EEXIST)
                if not (done_before and _matches(os.lstat(name, dir_fd=directory), made)):
                    raise
        except OSError as error:
            self.work.failed(step, error)
            return False
        return True

    def _remove(self, step: Step, read: Stamp) -> bool:
        try:
            with contextlib.suppress(FileNotFoundError):
                directory, name = self.work.sources.at(step)
                if not _matches(os.lstat(name, dir_fd=directory), read):
                    raise OSError(errno.EBUSY, "It changed after it was copied, so it was not removed")
                os.unlink(name, dir_fd=directory)
        except OSError as error:
            self.work.failed(step, error)
            return False
        self.work.removed(step)
        return True

    def _close(self, step: Step, moves: bool) -> None:
        try:
            parent, name = self.work.targets.at(step)
            directory = os.open(name, DIRECTORY, dir_fd=parent)
            try:
                disk.set_mode_and_times(directory, step.facts[0], (step.facts[1], step.facts[2]))
            finally:
                os.close(directory)
            if moves:
                with contextlib.suppress(FileNotFoundError):
                    parent, name = self.work.sources.at(step)
                    os.rmdir(name, dir_fd=parent)
                self.work.removed(step)
        except OSError as error:
            if error.errno == errno.ENOTEMPTY:
                error = OSError(errno.EBUSY, "Something was added to it during the move, and is still there")
            self.work.failed(step, error)
