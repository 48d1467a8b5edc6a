"""A comment's attachments are held by its page, which has the same readers."""

from collections.abc import Iterator

from apps.attachments.holding import Text
from apps.attachments.references import MARKER
from apps.comments.models import Comment
from apps.core.bulk import in_batches


def comment_texts() -> Iterator[Text]:
    for comment in in_batches(Comment.objects.filter(body__contains=MARKER).select_related("thread")):
        page_id = comment.thread.page_id
        yield Text(page_id, (comment.body,), f"comment {comment.pk} on page {page_id}")
