"""The changes that are over at once, and need no task."""

import os

from apps.accounts.models import User
from apps.core.syncing import sync_directory
from apps.filetasks import disk, errors, live, searching
from apps.filetasks.names import check_new, on_disk
from apps.filetasks.places import Place, Storage


def make_directory(*, actor: User, parent_path: str, name: str) -> Place:
    new = Storage(actor).locate(parent_path, write=True).below(on_disk(check_new(name)))
    with new.parent.entered() as parent, errors.about(new.path):
        os.mkdir(new.name, dir_fd=parent)
        sync_directory(parent)
    searching.refresh(new)
    live.announce(actor.pk, type="files", path=new.parent.path)
    return new


def rename(*, actor: User, path: str, new_name: str) -> Place:
    old = Storage(actor).entry(path, write=True)
    new = old.parent.below(on_disk(check_new(new_name)))
    old.facts()
    with old.parent.entered() as parent, errors.about(new.path):
        disk.rename_new(parent, old.name, parent, new.name)
        sync_directory(parent)
    searching.follow_move(old, new)
    searching.refresh(old)
    searching.refresh(new)
    live.announce(actor.pk, type="files", path=new.parent.path)
    return new
