import contextlib
import errno
from dataclasses import dataclass

from django.db import IntegrityError, transaction

from apps.accounts.models import User
from apps.audit.log import record
from apps.backups import safety
from apps.backups.restoring import swapping
from apps.backups.restoring.plan import DataChanged, Plan
from apps.backups.restoring.reading import Read, read_upload
from apps.core.errors import OutOfSpace


@dataclass(frozen=True)
class Restored:
    stats: dict[str, int]
    warnings: list[str]
    safety_copy: safety.SafetyCopy


def restore(*, actor: User, read: Read) -> Restored:
    """Replace the actor's data with a backup's: all of it, or none."""
    try:
        with contextlib.ExitStack() as scratch:
            plan = Plan(actor, read_upload(read, scratch), scratch)
            for restorer in plan.restorers:
                restorer.prepare()
            restored = _keep_copy_and_swap(actor, plan)
    except IntegrityError as error:
        raise DataChanged from error
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT):
            raise
        raise OutOfSpace("The server has no room for this restore. Nothing was changed.") from error
    safety.prune(actor.pk)
    return restored


def restore_safety_copy(*, actor: User, copy_id: str) -> Restored:
    with safety.access_copy(actor, copy_id).path.open("rb") as file:
        return restore(actor=actor, read=file.read)


def _keep_copy_and_swap(actor: User, plan: Plan) -> Restored:
    going = plan.scope
    going.ask_again()
    copied = swapping.fingerprint(going)
    copy = safety.keep_copy(actor=actor)
    try:
        with transaction.atomic():
            swapping.lock(plan)
            if swapping.fingerprint(going) != copied:  # A save got in since, and its words must not be lost.
                going.ask_again()
                copy.path.unlink()
                copy = safety.keep_copy(actor=actor)
            stats = swapping.swap(plan)
            record("backup.restored", actor, actor, safety_copy=copy.id, rows=sum(stats.values()))
    except (IntegrityError, DataChanged):
        # After any other failure the commit may have gone through, so the copy stays.
        copy.path.unlink()
        raise
    return Restored(stats, plan.warnings + plan.mended.all(), copy)
