from typing import Any

from django.db.models import Q

from apps.attachments.backup.restoring import hold_named, note_link
from apps.backups.format.columns import AUTHOR, DERIVED, LINKED, PLAIN, Address, Id, Me, Ref, Value
from apps.backups.format.table import FormerKey, Row, Scope, Table
from apps.backups.restoring.plan import Plan
from apps.backups.restoring.restorer import Restorer
from apps.comments.kinds import commentable
from apps.comments.models import Comment, Following, Thread, ThreadAttachment
from apps.comments.searching import index_threads
from apps.comments.serializers import PassageSerializer
from apps.things.addresses import required_address


class ThreadRestorer(Restorer):
    def settle(self) -> None:
        index_threads(self.scope.rows("commentThreads"))


def on_commentable(row: Row, plan: Plan) -> None:
    commentable(required_address(row["thing"]))


def comment(row: Row, plan: Plan) -> None:
    hold_named(plan, "thread", row["thread_id"], row["body"])


def thread_attachment(row: Row, plan: Plan) -> None:
    note_link(plan, "thread", row["thread_id"], row["attachment_id"])


def _passage(value: Any) -> dict[str, str]:
    """Without it the thread still has its quote, so one that cannot be used is dropped."""
    passage = PassageSerializer(data=value)
    return dict(passage.validated_data) if passage.is_valid() else {}


def _links(scope: Scope) -> Q:
    """Listed, because the query for attachments would otherwise nest deeper than SQLite can parse."""
    holding = scope.rows("commentThreads").filter(pk__in=ThreadAttachment.objects.values("thread"))
    return Q(thread__in=list(holding.values_list("pk", flat=True)))


RESTORER = ThreadRestorer
# fmt: off
TABLES = [
    Table(
        "commentThreads", Thread,
        {
            "id": Id(), "thing": Address(), "quote": PLAIN, "prefix": PLAIN, "suffix": PLAIN,
            "created_at": PLAIN, "resolved_at": PLAIN, "resolved_by_id": AUTHOR,
            "reworded": Value(_passage), "search_scope": DERIVED,
        },
        former_key=FormerKey("pageId", now="thing", prefix="/page/"), finish=on_commentable,
    ),
    Table(
        "comments", Comment,
        {
            "id": Id(), "thread_id": Ref("commentThreads"), "author_id": AUTHOR, "body": LINKED,
            "created_at": PLAIN, "edited_at": PLAIN,
        },
        finish=comment,
    ),
    Table(
        "threadAttachments", ThreadAttachment,
        {"id": DERIVED, "thread_id": Ref("commentThreads"), "attachment_id": Ref("attachments")},
        order=("thread_id", "attachment_id"), key=("thread_id", "attachment_id"), finish=thread_attachment,
        within=_links,
    ),
    Table(
        "followings", Following, {"id": Id(), "user_id": Me(), "thing": Address(), "follows": PLAIN},
        finish=on_commentable,
    ),
]
# fmt: on
