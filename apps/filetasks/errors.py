"""The file routes' own error codes, and what the system's errors mean in them."""

import contextlib
import errno
from collections.abc import Iterator

from apps.core.errors import AppError, Conflict, Forbidden, Invalid, NotFound


class Traversal(Forbidden):
    code = "path_traversal_detected"


class LeavesRoot(Forbidden):
    code = "path_outside_whitelist"


class UnknownRoot(Forbidden):
    code = "invalid_root_alias"


class ReadOnly(Forbidden):
    code = "read_only"


class PathNotFound(NotFound):
    code = "path_not_found"

    def __init__(self, path: str) -> None:
        super().__init__("Path was not found", path=path)


class TaskNotFound(NotFound):
    code = "task_not_found"


class AlreadyExists(Conflict):
    code = "already_exists"

    def __init__(self, path: str) -> None:
        super().__init__("Target path already exists", path=path)


class TypeConflict(Conflict):
    code = "type_conflict"


class NotEmpty(Conflict):
    code = "directory_not_empty"

    def __init__(self, path: str) -> None:
        super().__init__("Directory is not empty", path=path)


class NotCancellable(Conflict):
    code = "task_not_cancellable"


class DiskError(AppError):
    code = "io_error"


def meaning(error: OSError, path: str) -> AppError:
    """The message never has the file's name on the server, which the error itself may."""
    match error.errno:
        case errno.ENOENT:
            return PathNotFound(path)
        case errno.EEXIST:
            return AlreadyExists(path)
        case errno.ENOTEMPTY:
            return NotEmpty(path)
        case errno.ENOTDIR:
            return TypeConflict("A part of the path is not a directory", path=path)
        case errno.ELOOP:
            return LeavesRoot("The path has a link that cannot be followed", path=path)
        case errno.ENAMETOOLONG:
            return Invalid("A name in the path is too long", path=path)
        case errno.EROFS:
            return ReadOnly("The file system is read-only", path=path)
    return DiskError(error.strerror or "The disk failed", path=path)


@contextlib.contextmanager
def about(path: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise meaning(error, path) from error
