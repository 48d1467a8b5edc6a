"""What is in a directory."""

import contextlib
import os
import stat
import time
from typing import Any

from apps.core.errors import AppError
from apps.core.names import natural_order
from apps.filetasks.errors import TypeConflict
from apps.filetasks.names import shown
from apps.filetasks.places import Place, Storage
from apps.filetasks.walking import entries

LAST_SECOND_OF_9999 = 253_402_300_799
Row = dict[str, Any]


def browse(storage: Storage, path: str, *, show_hidden: bool, part: slice) -> dict[str, Any]:
    """Directories come before files, also for `part`."""
    if path.strip("/"):
        directory = storage.locate(path)
        path, rows = directory.path, _rows(storage, directory, show_hidden)
    else:
        path, rows = "", [_root(storage, alias) for alias in storage.roots]
    rows = rows[part]
    return {
        "path": path,
        "directories": [row for row in rows if "size" not in row],
        "files": [row for row in rows if "size" in row],
    }


def _rows(storage: Storage, directory: Place, show_hidden: bool) -> list[Row]:
    if not directory.is_directory():
        raise TypeConflict("The path is not a directory", path=directory.path)
    rows = []
    for name, facts in entries(directory):
        if show_hidden or not name.startswith("."):
            path = f"{directory.path}/{shown(name)}"
            if stat.S_ISLNK(facts.st_mode):
                with contextlib.suppress(AppError):  # One that is broken or leads out is listed as itself.
                    facts = storage.locate(path).facts()
            rows.append(_row(path, facts))
    return sorted(rows, key=lambda row: ("size" in row, natural_order(row["name"])))


def _root(storage: Storage, alias: str) -> Row:
    try:
        return _row(alias, storage.locate(alias).facts())
    except AppError:  # Its disk is away. Opening it says so.
        return {"name": alias, "path": alias, "modified": _time(0)}


def _row(path: str, facts: os.stat_result) -> Row:
    row: Row = {"name": path.rpartition("/")[2], "path": path, "modified": _time(facts.st_mtime)}
    if not stat.S_ISDIR(facts.st_mode):
        row["size"] = facts.st_size if stat.S_ISREG(facts.st_mode) else 0
    return row


def _time(seconds: float) -> str:
    return time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(min(max(seconds, 0), LAST_SECOND_OF_9999)))
