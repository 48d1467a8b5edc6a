from django.db.models import Exists, F, Func, OuterRef, Q, Subquery

from apps.attachments.backup.restoring import hold_named
from apps.backups.format.columns import (
    AUTHOR,
    DERIVED,
    LINKED,
    LOCAL,
    NOTES,
    OBJECT,
    PLAIN,
    Counter,
    Id,
    Label,
    LabelRef,
    Ref,
    Value,
    matching,
    strings,
)
from apps.backups.format.remedies import OMITTED, RESET, instead
from apps.backups.format.table import Row, Table
from apps.backups.restoring.plan import Plan
from apps.core import jsontext
from apps.core.errors import Invalid
from apps.documents.models import Asset, Document, Format, Revision
from apps.documents.services.assets import LONGEST_PATH
from apps.documents.services.texts import digest_of
from apps.folders.backup import ITEM_KEY, ITEM_ORDER, claim, item_columns
from apps.folders.models import ROOT
from apps.history.models import Cause
from apps.projects.backup import IN_KEPT_TREE, TREE, clock, project_of, version_number


def _revision_label(at: str = "") -> tuple[str | Subquery, ...]:
    """Its document, its clock, and how many came before it with both the same."""
    uuid, clock = f"{at}document_uuid", f"{at}clock"
    earlier = Revision.objects.filter(
        document_uuid=OuterRef(uuid), clock=OuterRef(clock), id__lt=OuterRef(f"{at}id")
    )
    return uuid, clock, Subquery(earlier.values(count=Func(F("id"), function="COUNT")))


def asset_path(value: str) -> str:
    if len(value.encode()) > LONGEST_PATH or {"", ".", ".."} & set(value.split("/")):
        raise Invalid(f"Must be a path inside the project, of at most {LONGEST_PATH} bytes.")
    return value


def revision(row: Row, plan: Plan) -> None:
    claim(plan, row["document_uuid"], "document", row["project_id"])
    if row["format"] == Format.JSON:
        jsontext.parse(row["content"].encode())
    row["digest"] = digest_of(Revision(**{name: row[name] for name in ("format", "frontmatter", "content")}))
    plan.counter_floor = max(plan.counter_floor, row["clock"])
    hold_named(plan, "document", row["document_uuid"], row["metadata"], row["frontmatter"], row["content"])


def document(row: Row, plan: Plan) -> None:
    text = plan.index["documentRevisions"][row["text_id"]]
    claim(plan, row["uuid"], "document", project_of(row, plan))
    if text["document_uuid"] != row["uuid"]:
        raise Invalid("Its text belongs to another document.")
    if row["parent"] != str(ROOT) and (row["tree_id"], row["parent"]) not in plan.index["projectFolders"]:
        raise Invalid("Its folder is not in its version.")
    row["format"], row["word_count"] = text["format"], text["word_count"]


# fmt: off
TABLES = [
    Table(
        "documentRevisions", Revision,
        {
            "id": Label(*_revision_label()), "project_id": Ref("projects"), "document_uuid": Id("tree items"),
            "version_number": Value(version_number), "clock": Value(clock),
            "created_by_id": AUTHOR, "created_at": PLAIN, "format": PLAIN, "word_count": PLAIN,
            "metadata": OBJECT, "frontmatter": LINKED, "content": LINKED, "original": LINKED,
            "digest": DERIVED, "writer": LOCAL, "typing_since": LOCAL, "wear": LOCAL, **NOTES,
        },
        only=Q(
            Exists(Document.objects.filter(IN_KEPT_TREE, uuid=OuterRef("document_uuid"))),
            ~Q(cause=Cause.PENDING),
        ),
        remember=("document_uuid", "format", "word_count"), finish=revision,
        remedies={"word_count": instead(0, "It was reset")}, required=True, bulky=True,
    ),
    Table(
        "documents", Document,
        {
            **item_columns("document"), "text_id": LabelRef("documentRevisions", *_revision_label("text__")),
            "extension": Value(matching(r"(\.\w+)?", "an extension, like .markdown")),
            "former_names": Value(strings), "format": DERIVED, "word_count": DERIVED, "clock": Counter(),
        },
        address="/document/", linked_as="/documents/", order=ITEM_ORDER, key=ITEM_KEY, finish=document,
        remedies={"extension": RESET, "former_names": OMITTED}, required=True,
    ),
    Table(
        "projectAssets", Asset,
        {"id": DERIVED, "tree_id": TREE, "path": Value(asset_path), "attachment_id": Ref("attachments")},
        only=IN_KEPT_TREE, key=("tree_id", "path"), required=True,
    ),
]
# fmt: on
