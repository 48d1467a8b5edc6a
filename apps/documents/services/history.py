"""Keeps a document's revisions, and lets them go, as `apps.history` decides."""

from bisect import bisect_left
from datetime import timedelta
from functools import partial
from typing import Any
from uuid import UUID

from django.conf import settings
from django.db import connection, transaction
from django.db.models import Exists, OuterRef, Q, QuerySet

from apps.core.bulk import batched
from apps.documents.access import seen_from
from apps.documents.models import Document, Revision
from apps.history import policy, retention
from apps.history.changes import Words, compare
from apps.history.models import Cause
from apps.history.policy import Wear
from apps.projects.models import TrashedTree, Version

TYPING_RUN = timedelta(minutes=5)


def _past() -> QuerySet[Revision]:
    return Revision.objects.filter(~Exists(Document.objects.filter(text=OuterRef("pk"))))


def words_in(revision_id: Any) -> Words | None:
    for row in Revision.objects.filter(pk=revision_id).values_list("frontmatter", "content"):
        return Words(*row)
    return None


class DocumentHistory(retention.History):
    """What was written in one draft. Drafts that branched from it see the earlier part."""

    table = Revision.objects.all()

    def __init__(self, uuid: UUID, project_id: UUID, number: int) -> None:
        self.project_id, self.uuid, self.number = project_id, uuid, number

    def entries(self) -> list[retention.Entry]:
        rows = (
            _past().filter(document_uuid=self.uuid, version_number=self.number).exclude(cause=Cause.PENDING)
        )
        found = list(rows.order_by("clock", "pk").values_list(*retention.ENTRY_FIELDS, "clock"))
        forks = _all_forks(self.project_id, self.number)
        return [retention.Entry(*row, stretch=bisect_left(forks, clock)) for *row, clock in found]  # type: ignore[misc]

    def words(self, pk: Any) -> Words | None:
        return words_in(pk)

    def may_be_full(self) -> bool:
        return self.table.filter(document_uuid=self.uuid).count() > settings.MAX_HISTORY_VERSIONS


def before_rewrite(version: Version, old: Revision, new: Revision, *, autosave: bool) -> bool:
    """Call before `new` is saved. Returns whether it takes the place of `old`, which is then deleted."""
    revisions = Revision.objects.filter(document_uuid=old.document_uuid)
    change = compare(Words(old.frontmatter, old.content), Words(new.frontmatter, new.content))
    step = policy.advance(Wear.read(old.wear), change)
    new.wear = step.wear_with(old.pk).stored()
    passing = autosave and _continues(version, old, new)
    if autosave:
        new.typing_since = old.typing_since if passing else new.created_at
    if step.verdict:
        policy.settle(revisions, step.verdict)
    if step.cause:
        hidden = passing and step.cause == Cause.WATCHED and not step.certain
        policy.mark(revisions, old.pk, Cause.PENDING if hidden else step.cause, step.excerpt)
    if step.cause or step.verdict or not passing:
        _bound(version, old.document_uuid)
    return passing and not step.cause


def after_overwrite(version: Version, uuids: list[UUID]) -> None:
    """For an import, which keeps each text that it replaces, and starts the policy's account afresh."""
    watched = _written_in(version).filter(document_uuid__in=uuids, cause__in=[Cause.PENDING, Cause.WATCHED])
    watched.update(cause=Cause.CORRECTIONS)
    for uuid in uuids:
        _bound(version, uuid)


def hand_on(version: Version, successors: dict[UUID, tuple[UUID, str]]) -> None:
    """After a replace import. Copies each old document's history to its successor, which has that digest.

    What another draft can see stays with that draft.
    """
    last_fork = max(_forks(version.project.versions.all(), version.number), default=0)
    elsewhere = Document.objects.filter(uuid=OuterRef("document_uuid"), tree__version__isnull=False)
    own = Q(version_number=version.number, clock__gt=last_fork) | ~Exists(elsewhere)
    seen = Revision.objects.filter(own, seen_from(version.number, version.lineage)).order_by("pk")
    for uuids in batched(successors):
        revisions = seen.filter(document_uuid__in=uuids)
        copies = [
            (successors[uuid][0], number, pk)
            for pk, uuid, number, digest in revisions.values_list(
                "pk", "document_uuid", "version_number", "digest"
            )
            if digest != successors[uuid][1]
        ]
        with transaction.atomic():
            copy(copies)
            after_overwrite(version, list({uuid for uuid, _, _ in copies}))


def copy(copies: list[tuple[UUID, int, int]]) -> None:
    """Each is the document and the version that a copy is for, and the id of a revision. No text is read."""
    given, meta = ("id", "document_uuid", "version_number"), Revision._meta
    columns = ", ".join(f'"{field.column}"' for field in meta.concrete_fields if field.name not in given)
    stored_uuid = partial(meta.get_field("document_uuid").get_db_prep_value, connection=connection)
    with connection.cursor() as cursor:
        cursor.executemany(
            f"INSERT INTO {meta.db_table} (document_uuid, version_number, {columns}) "
            f"SELECT %s, %s, {columns} FROM {meta.db_table} WHERE id = %s",
            [(stored_uuid(uuid), number, pk) for uuid, number, pk in copies],
        )


def drop_unseen(project_id: UUID, number: int, among: Q) -> None:
    """What was written in this draft, and is in the history of no document, in the trash or outside it."""
    inherited = max(_all_forks(project_id, number), default=0)
    in_draft = Q(tree__version__number=number) | Q(tree__trashed__number=number)
    seeing = Document.objects.filter(in_draft, uuid=OuterRef("document_uuid"))
    _past().filter(
        among, ~Exists(seeing), project=project_id, version_number=number, clock__gt=inherited
    ).delete()


def before_branch(source: Version) -> None:
    """Two drafts are about to count on the pending revisions, so neither may delete them."""
    _written_in(source).filter(cause=Cause.PENDING).update(cause=Cause.WATCHED)


def thin() -> None:
    """A document in the trash keeps the history that it had."""
    in_use = Document.objects.filter(
        uuid=OuterRef("document_uuid"), tree__version__isnull=False, tree__project__trashed_at=None
    )
    for text in retention.due(
        _past().filter(Exists(in_use)), "document_uuid", "project_id", "version_number"
    ):
        retention.tidy(DocumentHistory(*text))


def _forks(drafts: QuerySet, number: int) -> set[int]:
    """The clocks at which these drafts left this one."""
    lineages = drafts.values_list("lineage", flat=True)
    return {clock for lineage in lineages for source, clock in lineage if source == number}


def _all_forks(project_id: UUID, number: int) -> list[int]:
    """In order, with those that only the trash remembers."""
    live, trashed = (
        Version.objects.filter(project=project_id),
        TrashedTree.objects.filter(tree__project=project_id),
    )
    return sorted(_forks(live, number) | _forks(trashed, number))


def _written_in(version: Version) -> QuerySet[Revision]:
    return Revision.objects.filter(project=version.project_id, version_number=version.number)


def _bound(version: Version, uuid: UUID) -> None:
    retention.bound_after_commit(DocumentHistory(uuid, version.project_id, version.number))


def _continues(version: Version, old: Revision, new: Revision) -> bool:
    """Whether an autosave goes on from the last one, so that history is not a list of keystrokes."""
    return (
        old.typing_since is not None
        and new.created_at - old.typing_since < TYPING_RUN
        and (old.writer, old.version_number) == (new.writer, new.version_number)
        and not version.project.trees.filter(
            created_at__gte=old.created_at
        ).exists()  # A branch shares it, even from the trash.
    )
