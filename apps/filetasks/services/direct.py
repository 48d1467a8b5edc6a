"""The changes that are over at once, and need no task."""

import os

from apps.accounts.models import User
from apps.core.syncing import sync_directory
from apps.filetasks import changes, disk, errors, links
from apps.filetasks.names import check_new, on_disk
from apps.filetasks.places import Place, Storage


def make_directory(*, actor: User, parent_path: str, name: str) -> Place:
    new = Storage(actor).locate(parent_path, write=True).below(on_disk(check_new(name)))
    with new.parent.entered() as parent, errors.about(new.path):
        os.mkdir(new.name, dir_fd=parent)
        sync_directory(parent)
    links.forget_earlier([new])
    changes.made_at([new])
    return new


def rename(*, actor: User, path: str, new_name: str) -> Place:
    storage = Storage(actor)
    old = storage.entry(path, write=True)
    new = old.parent.below(on_disk(check_new(new_name)))
    old.facts()
    following = links.Following(storage, [old])
    with old.parent.entered() as parent, errors.about(new.path):
        disk.rename_new(parent, old.name, parent, new.name)
        sync_directory(parent)
    links.forget_earlier([new])
    following.settle(old, new)
    changes.made_at([old, new])
    return new
