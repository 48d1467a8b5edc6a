"""What `serve` and `migrate` do before they touch the database."""

from collections.abc import Callable

from django.conf import settings
from django.core.management import CommandError
from django.db import connection

from apps.backups.instance.journal import work_folders
from apps.core.errors import AppError
from apps.core.occupancy import occupying
from scrivenry.settings import environment


def prepare(say: Callable[[str], object]) -> None:
    if connection.vendor == "postgresql":
        connection.require_unicode()  # type: ignore[attr-defined]
    if work_folders():
        _finish_restore(say)


def _finish_restore(say: Callable[[str], object]) -> None:
    from apps.backups.instance.restoring import finish_interrupted  # Most starts need none of its code.

    try:
        with occupying(alone=True, refusal="a restore is under way. Start again when it has ended."):
            if finish_interrupted(say):
                settings.SECRET_KEY = environment.secret_key(settings.DATA_DIR)
    except (AppError, OSError) as error:
        raise CommandError(str(error)) from error
