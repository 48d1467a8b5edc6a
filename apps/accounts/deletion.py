"""Deleting accounts, workspaces and projects for an operator: what would happen, and then doing it.

Each app says what becomes of its own things in a module named `on_delete`, which adds to the lists below.
"""

import contextlib
import hashlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from pathlib import Path
from typing import Any, TypeVar

from django.conf import settings
from django.db.models import Model, QuerySet
from django.utils import timezone
from django.utils.module_loading import autodiscover_modules

from apps.accounts.models import User
from apps.audit.log import record
from apps.core.errors import Conflict, Invalid
from apps.core.ids import is_ulid
from apps.core.nudging import nudge_worker
from apps.core.templatetags.ui import counted

M = TypeVar("M", bound=Model)

#: A mark this old, of an account that is still there, is from a deletion that was rolled back.
LONGEST_DELETION = timedelta(days=1)


@dataclass(frozen=True)
class Contents:
    """Rows that belong to an account, a workspace or a project, which an operator sees counted."""

    container: type[Model]
    noun: str
    rows: Callable[[Any], QuerySet]


@dataclass(frozen=True)
class Item:
    """One line of a plan."""

    thing: Model
    note: str = field(default="", kw_only=True)

    @property
    def key(self) -> str:
        return f"{self.thing._meta.model_name}-{self.thing.pk}"

    @property
    def title(self) -> str:
        kind = "account" if isinstance(self.thing, User) else self.thing._meta.verbose_name
        return f"{kind} “{self.thing}”"

    def contents(self) -> list[tuple[str, QuerySet]]:
        return [(each.noun, each.rows(self.thing)) for each in contents if type(self.thing) is each.container]

    def summary(self) -> str:
        """Such as "12 pages, 1 comment"."""
        counts = [counted(count, noun) for noun, rows in self.contents() if (count := rows.count())]
        if isinstance(self.thing, User):
            counts += [text for measure in stored_files for text in measure(self.thing)]
        return ", ".join(counts)


@dataclass(frozen=True)
class Loss(Item):
    delete: Callable[[], object]


@dataclass(frozen=True)
class Handover(Item):
    #: None if the operator must choose among `candidates`.
    heir: User | None
    candidates: Sequence[User]
    give: Callable[[User], None]


@dataclass
class Plan:
    actor: User
    #: It is made in the transaction that carries it out.
    final: bool = False
    accounts: Sequence[User] = ()
    #: Reasons why it cannot be carried out yet.
    obstacles: list[str] = field(default_factory=list)
    handovers: list[Handover] = field(default_factory=list)
    losses: list[Loss] = field(default_factory=list)
    #: What else the operator should know.
    notes: list[str] = field(default_factory=list)
    #: Run before anything is deleted.
    preparations: list[Callable[[], object]] = field(default_factory=list)

    def hold(self, rows: QuerySet[M]) -> list[M]:
        """The rows, which in a final plan are locked. Read their members afterwards."""
        rows = rows.order_by("pk")
        return list(rows.select_for_update(no_key=True, of=["self"]) if self.final else rows)

    def going(self, model: type[M]) -> list[M]:
        return [loss.thing for loss in self.losses if isinstance(loss.thing, model)]

    def fingerprint(self) -> str:
        """Differs once something else would go, or would pass to someone else."""
        fates = [loss.key for loss in self.losses] + [f"{each.key}>{each.heir}" for each in self.handovers]
        return hashlib.sha256(" ".join(sorted(fates)).encode()).hexdigest()


contents: list[Contents] = []
#: Each adds to a plan what becomes of its things when `plan.accounts` go. Lower layers come first.
planners: list[Callable[[Plan], None]] = []
#: Each describes what an account has on disk, in phrases like "3 files".
stored_files: list[Callable[[User], list[str]]] = []
#: Each is told of a handover once it is made, with the heir.
handover_listeners: list[Callable[[Handover, User], None]] = []
#: Each clears away, in the worker, what the accounts with these ids have left. It may be called again.
cleanups: list[Callable[[list[str]], None]] = []


def new_plan(*, actor: User, final: bool) -> Plan:
    autodiscover_modules("on_delete")
    return Plan(actor, final)


def add_accounts(plan: Plan, accounts: QuerySet[User]) -> None:
    plan.accounts = plan.hold(accounts)
    for planner in planners:
        planner(plan)
    plan.losses += [_account_loss(plan.actor, account) for account in plan.accounts]


def _account_loss(actor: User, account: User) -> Loss:
    def delete() -> None:
        record("account.deleted", actor, account, id=account.pk)
        # The mark outlasts a crash. Without one, what a missing account has on disk is left alone.
        (_marks() / account.pk).touch()
        nudge_worker("apps.accounts.tasks.clear_deleted_accounts")
        User.objects.filter(pk=account.pk).delete()

    return Loss(account, delete)


def carry_out(plan: Plan, named: Mapping[str, str]) -> None:
    """In the transaction that made the plan. `named` has the ids of the heirs that were chosen, by key."""
    if plan.obstacles:
        raise Conflict(" ".join(plan.obstacles))
    heirs = [_heir(handover, named) for handover in plan.handovers]
    for prepare in plan.preparations:
        prepare()
    for handover, heir in zip(plan.handovers, heirs, strict=True):
        handover.give(heir)
        for listener in handover_listeners:
            listener(handover, heir)
    for loss in plan.losses:
        loss.delete()


def _heir(handover: Handover, named: Mapping[str, str]) -> User:
    chosen = (user for user in handover.candidates if user.pk == named.get(handover.key))
    if heir := handover.heir or next(chosen, None):
        return heir
    raise Invalid(f"The {handover.title} has other members. Give it another owner first.")


def clear_leftovers() -> None:
    autodiscover_modules("on_delete")
    gone = list(_marks_of_deleted_accounts())
    for cleanup in cleanups if gone else ():
        cleanup([mark.name for mark in gone])
    for mark in gone:
        mark.unlink(missing_ok=True)


def _marks_of_deleted_accounts() -> Iterator[Path]:
    cutoff = (timezone.now() - LONGEST_DELETION).timestamp()
    for mark in [path for path in _marks().iterdir() if is_ulid(path.name)]:
        if not User.objects.filter(pk=mark.name).exists():
            yield mark
            continue
        with contextlib.suppress(FileNotFoundError):
            if mark.stat().st_mtime < cutoff:
                mark.unlink()


def _marks() -> Path:
    directory = settings.DATA_DIR / "deleted-accounts"
    directory.mkdir(mode=0o700, exist_ok=True)
    return directory
