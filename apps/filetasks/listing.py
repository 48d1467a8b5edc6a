"""What is in a directory."""

import contextlib
import os
import stat
import time
from typing import Any

from apps.core.errors import AppError
from apps.core.names import natural_order
from apps.filetasks.access import shared_in
from apps.filetasks.errors import TypeConflict
from apps.filetasks.names import shown
from apps.filetasks.places import Place, Root, Storage, base_roots, look_for, names_of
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


def roots(storage: Storage) -> dict[str, Any]:
    """With the directories in them that are shared, by each path that leads to one."""
    bases, shared = base_roots({root.scope for root in storage.roots.values()}), []
    for link in shared_in(bases):
        around = storage.holding(link.scope, names_of(link.path))
        if around and (seen := look_for(link, bases[link.scope])).is_same:
            role = storage.role_at(seen.place)
            shared += [{"path": root.place_of(seen.place.real).path, "role": role} for root in around]
    return {"roots": list(map(_described, storage.roots.values())), "shared": shared}


def _described(root: Root) -> Row:
    sharer = root.shared_by.display_name if root.shared_by else None
    return {
        "alias": root.alias,
        "label": root.label,
        "role": root.role,
        "shared": root.shared,
        "shared_by": sharer,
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
