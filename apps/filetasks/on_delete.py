"""A home goes with its account, unless a mounted root lets other people into it."""

import logging
from functools import partial
from itertools import islice
from pathlib import Path

from django.template.defaultfilters import filesizeformat

from apps.accounts.deletion import Plan, cleanups, planners, stored_files
from apps.accounts.models import User
from apps.core.errors import AppError
from apps.core.templatetags.ui import counted
from apps.filetasks import links
from apps.filetasks.access import shared_in
from apps.filetasks.models import HOME, FileTask, StorageRoot, TrashedFile
from apps.filetasks.places import Place, home_root
from apps.filetasks.walking import Met, delete_tree, walk
from apps.jobs.models import ACTIVE

logger = logging.getLogger(__name__)

MOST_COUNTED = 100_000


def _home(account_id: str) -> Place:
    return home_root(account_id).top


def _mounted_over(home: Place) -> StorageRoot | None:
    real = home.real.resolve()
    for root in StorageRoot.objects.all():
        if real.is_relative_to(root.path) or Path(root.path).is_relative_to(real):
            return root
    return None


def _goes(home: Place) -> bool:
    return home.real.is_dir() and not home.real.is_symlink() and not _mounted_over(home)


def _plan(plan: Plan) -> None:
    unfinished = FileTask.objects.filter(owner__in=plan.accounts, status__in=ACTIVE)
    for email in unfinished.values_list("owner__email", flat=True).distinct():
        # It has temporary files that only it knows of.
        plan.obstacles.append(f"{email} has a file task running. Wait for it, or cancel it under File tasks.")
    for account in plan.accounts:
        home = _home(account.pk)
        if root := _mounted_over(home):
            plan.notes.append(
                f"Keeps the home of {account}, {home.real}, as the root “{root}” leads into it."
            )
        if shared := sorted(f"“{link.path or HOME}”" for link in shared_in([home.root.scope])):
            fate = "Stops sharing" if root else "Deletes"
            plan.notes.append(
                f"{fate} the directories that {account} shares with others: {', '.join(shared)}."
            )
        plan.preparations.append(partial(links.forget_scope, home.root.scope))


def _files(account: User) -> list[str]:
    if not _goes(home := _home(account.pk)):
        return []
    sizes = list(islice((found.facts.st_size for found in walk(home) if found.how is Met.LEAF), MOST_COUNTED))
    least = "at least " if len(sizes) == MOST_COUNTED else ""
    return (
        [f"{least}{counted(len(sizes), 'file')} in its home ({filesizeformat(sum(sizes))})"] if sizes else []
    )


def _trashed(account: User) -> list[str]:
    count = TrashedFile.objects.filter(scope=home_root(account.pk).scope).count()
    return [f"{counted(count, 'item')} in its home’s trash"] if count and _goes(_home(account.pk)) else []


def _delete_homes(account_ids: list[str]) -> None:
    for home in map(_home, account_ids):
        links.forget_scope(home.root.scope)
        try:
            if _goes(home):
                delete_tree(home)
                home.real.rmdir()
        except (AppError, OSError) as error:
            logger.warning("Cannot delete all of %s, the home of a deleted account: %s", home.real, error)


planners.append(_plan)
stored_files.extend([_files, _trashed])
cleanups.append(_delete_homes)
