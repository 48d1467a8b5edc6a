"""Which states of a text are kept, decided from each save's change alone: no version is read.

When words first leave a text that has grown, the state before is watched. If a passage's worth then leaves,
in any number of saves, that state is kept, and so it has the passage whole. If the writer was only
correcting, and writes on, the watch passes to a later state.
"""

from dataclasses import asdict, dataclass, field, replace
from typing import Any, Self

from django.db.models import QuerySet

from apps.history.changes import MOST_CUTS, PASSAGE, Change
from apps.history.models import Cause

#: As much as corrections may take, in all, before a version is kept.
SENTENCE = 60
#: So many saves that eat on from one place are no correction, however little each takes.
BITES = 3
#: A text has outgrown its watched state when it has gained so many times what it lost.
OUTGROWN = 2
#: Growth past this decides nothing, so typing on does not have to be recorded.
PLENTY = OUTGROWN * PASSAGE


@dataclass(frozen=True)
class Wear:
    """What has happened to a text since the last state that was watched. A room stores it with the text."""

    #: The id of the version that is being watched, if one is.
    watched: Any = None
    added: int = PLENTY
    removed: int = 0
    weight: int = 0
    bites: int = 0
    #: The words beside each cut. A cut that takes some of them goes on from that one.
    edges: list[str] = field(default_factory=list)
    excerpt: str = ""
    #: What was given up with the watched states that were let go, since one was last kept.
    forgiven: int = 0

    @classmethod
    def read(cls, stored: dict[str, Any] | None) -> Self:
        return cls(**(stored or {}))

    def stored(self) -> dict[str, Any] | None:
        return None if self == Wear() else asdict(self)

    @property
    def outgrown(self) -> bool:
        return self.added > OUTGROWN * self.removed


@dataclass(frozen=True)
class Verdict:
    """What becomes of the watched version. Without a cause, it is let go; with `WATCHED`, it is listed."""

    version: Any
    cause: str
    excerpt: str


@dataclass(frozen=True)
class Step:
    wear: Wear
    verdict: Verdict | None = None
    #: What to do with the state that the save replaces: nothing, `WATCHED` or `REMOVAL`.
    cause: str = ""
    excerpt: str = ""

    @property
    def certain(self) -> bool:
        """So much has left the watched state that it will be kept, whatever comes. It can be listed now."""
        return self.wear.removed >= SENTENCE

    def wear_with(self, version: Any) -> Wear:
        """Takes the id under which the room has stored that state."""
        return replace(self.wear, watched=version) if self.cause == Cause.WATCHED else self.wear


def advance(wear: Wear, change: Change) -> Step:
    if wear.watched is None:
        return _begin(wear, change)
    if not change.removed:
        return Step(_grown(wear, change))
    continuing = [any(map(cut.bites_into, wear.edges)) for cut in change.cuts]
    elsewhere = wear.outgrown and not all(continuing)
    if wear.added and change.matters and (elsewhere or change.weight >= SENTENCE):
        cause = _judged(wear, continues=any(continuing))
        forgiven = 0 if cause else wear.forgiven + wear.weight
        step = _begin(Wear(forgiven=forgiven), change)
        return replace(step, verdict=Verdict(wear.watched, cause, wear.excerpt))
    before, wear = wear, _worn(wear, change, bites=wear.bites + any(continuing))
    if wear.weight < PASSAGE and before.removed < SENTENCE <= wear.removed:
        return Step(wear, Verdict(wear.watched, Cause.WATCHED, wear.excerpt))
    if wear.weight < PASSAGE:
        return Step(wear)
    return Step(Wear(added=wear.added), Verdict(wear.watched, Cause.REMOVAL, wear.excerpt))


def _begin(wear: Wear, change: Change) -> Step:
    if not (change.matters and wear.added):  # Without growth, the last version kept has all that can leave.
        return Step(_grown(wear, change))
    wear = _worn(Wear(added=0, forgiven=wear.forgiven), change, bites=1)
    if wear.weight < PASSAGE:
        return Step(wear, cause=Cause.WATCHED, excerpt=wear.excerpt if wear.removed >= SENTENCE else "")
    return Step(Wear(added=wear.added), cause=Cause.REMOVAL, excerpt=wear.excerpt)


def _judged(wear: Wear, *, continues: bool) -> str:
    """The watch is passing to a later state."""
    if continues or not wear.outgrown or wear.weight >= SENTENCE or wear.bites >= BITES:
        return Cause.REMOVAL
    return Cause.CORRECTIONS if wear.forgiven + wear.weight >= SENTENCE else ""


def _grown(wear: Wear, change: Change) -> Wear:
    return replace(wear, added=min(PLENTY, wear.added + change.added))


def _worn(wear: Wear, change: Change, *, bites: int) -> Wear:
    return replace(
        _grown(wear, change),
        removed=wear.removed + change.removed,
        weight=wear.weight + change.weight,
        bites=bites,
        edges=[*(edge for cut in change.cuts for edge in cut.edges), *wear.edges][: 2 * MOST_CUTS],
        excerpt=change.cuts[0].excerpt if change.removed > wear.removed else wear.excerpt,
    )


def mark(versions: QuerySet, version: Any, cause: str, excerpt: str) -> bool:
    """Returns whether the version is still there. One that was kept for a removal stays that."""
    row = versions.filter(pk=version)
    return bool(row.exclude(cause=Cause.REMOVAL).update(cause=cause, excerpt=excerpt)) or row.exists()


def settle(versions: QuerySet, verdict: Verdict) -> None:
    """Carries out a verdict. The caller holds the text's lock."""
    row = versions.filter(pk=verdict.version)
    if verdict.cause:
        mark(versions, verdict.version, verdict.cause, verdict.excerpt)
    elif not row.filter(cause=Cause.PENDING).only("pk").delete()[0]:
        row.filter(cause=Cause.WATCHED).update(cause="")
