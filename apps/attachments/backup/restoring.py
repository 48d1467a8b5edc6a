"""Stores the file's bytes, and lets restored texts hold the attachments that they name."""

from collections import defaultdict
from typing import Any

from apps.attachments.backup.blobs import BLOBS, Blobs
from apps.attachments.holding import hold_for_members
from apps.attachments.kinds import content_type_of
from apps.attachments.models import PersonalLink
from apps.attachments.references import referenced_ids
from apps.backups.format.table import Row
from apps.backups.restoring.plan import Plan
from apps.backups.restoring.restorer import Restorer
from apps.core.errors import Invalid


class AttachmentRestorer(Restorer):
    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        self.blobs = Blobs(plan.stack)
        try:
            self.blobs.read(plan.source(BLOBS))
        except Invalid as error:
            raise Invalid(f"data.{BLOBS}: {error.message}") from error
        personal = PersonalLink.objects.filter(user=self.actor).values_list("attachment", flat=True)
        for attachment_id in plan.index["attachments"].keys() & set(personal):
            plan.keep("attachments", attachment_id)
        #: These have the new ids. The last two are by the kind and the key of the thing that holds.
        self.in_file: set[str] = set()
        self.named: dict[tuple[str, str], set[str]] = defaultdict(set)
        self.linked: dict[tuple[str, str], set[str]] = defaultdict(set)

    def prepare(self) -> None:
        self.blobs.store()

    def settle(self) -> None:
        """The restorer is the only member of all of them."""
        for place, ids in self.named.items():
            if missing := ids - self.linked[place]:
                hold_for_members(*place, missing, theirs=self.in_file)


def hold_named(plan: Plan, kind: str, key: str, *texts: Any) -> None:
    """For a table's `finish`: the thing with this key in the file is to hold what these texts name."""
    if ids := referenced_ids(*texts):
        plan.restorer(AttachmentRestorer).named[kind, plan.new_id(key)] |= ids


def note_link(plan: Plan, kind: str, key: str, attachment_id: str) -> None:
    """For a table's `finish`: a row of the file makes the thing hold this attachment."""
    plan.restorer(AttachmentRestorer).linked[kind, plan.new_id(key)].add(plan.new_id(attachment_id))


def attachment(row: Row, plan: Plan) -> None:
    restorer = plan.restorer(AttachmentRestorer)
    if row["digest"] in restorer.blobs.lost:
        plan.drop("attachments", row["id"])
        plan.warnings.append(f"“{row['filename']}” was already missing or damaged when the backup was made.")
    elif blob := restorer.blobs.found.get(row["digest"]):
        row["size"], row["content_type"] = blob.size, content_type_of(row["filename"], blob.head)
        restorer.blobs.used.add(row["digest"])
        restorer.in_file.add(plan.new_id(row["id"]))
    else:
        raise Invalid("The file does not hold its bytes.")
