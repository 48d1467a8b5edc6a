from apps.attachments.backup.restoring import hold_named
from apps.backups.format.columns import AUTHOR, LINKED, PLAIN, Id, Ref
from apps.backups.format.table import Row, Table
from apps.backups.restoring.plan import Plan
from apps.comments.models import Comment, Thread


def comment(row: Row, plan: Plan) -> None:
    hold_named(plan, "page", plan.index["commentThreads"][row["thread_id"]]["page_id"], row["body"])


# fmt: off
TABLES = [
    Table(
        "commentThreads", Thread,
        {
            "id": Id(), "page_id": Ref("pages"), "quote": PLAIN, "prefix": PLAIN, "suffix": PLAIN,
            "created_at": PLAIN, "resolved_at": PLAIN, "resolved_by_id": AUTHOR,
        },
        remember=("page_id",),
    ),
    Table(
        "comments", Comment,
        {
            "id": Id(), "thread_id": Ref("commentThreads"), "author_id": AUTHOR, "body": LINKED,
            "created_at": PLAIN, "edited_at": PLAIN,
        },
        finish=comment,
    ),
]
# fmt: on
