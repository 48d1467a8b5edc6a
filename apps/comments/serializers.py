from rest_framework import serializers

from apps.comments.kinds import commentable
from apps.comments.models import LONGEST_BODY, LONGEST_CONTEXT, LONGEST_QUOTE, Thread
from apps.core.api.fields import CamelCase, Flag, Text, Timestamp


def page_id_of(thread: Thread) -> str:
    """Empty on anything else: the API has promised that it is never null."""
    kind, key = commentable(thread.thing)
    return kind.page_id(key) or ""


class CommenterSerializer(CamelCase):
    id = Text()
    name = Text(source="display_name")


class CommentBodySerializer(CamelCase):
    body = Text(max_length=LONGEST_BODY, help_text="Plain text. `@name` or `@address` mentions someone.")


class PassageSerializer(CamelCase):
    quote = Text(max_length=LONGEST_QUOTE)
    prefix = Text(max_length=LONGEST_CONTEXT, default="", allow_blank=True, trim_whitespace=False)
    suffix = Text(max_length=LONGEST_CONTEXT, default="", allow_blank=True, trim_whitespace=False)


class NewThreadSerializer(CommentBodySerializer, PassageSerializer):
    quote = Text(max_length=LONGEST_QUOTE, required=False, allow_blank=True, help_text="None: all of it")


class NewThreadOnThingSerializer(NewThreadSerializer):
    thing = Text(required=False, help_text="Its address. Required, here or in the query")


class FollowingSerializer(CamelCase):
    thing = Text(required=False, help_text="Its address. Required, here or in the query")
    following = Flag()


class MentionableSerializer(CommenterSerializer):
    name = Text()
    handle = Text(help_text="What to write after the `@`")


class ResolutionSerializer(CamelCase):
    resolved = Flag()


class CommentSerializer(CommentBodySerializer):
    id = Text()
    thread_id = Text()
    author = CommenterSerializer(allow_null=True)
    created_at = Timestamp()
    edited_at = Timestamp(allow_null=True)


class ThreadSerializer(CamelCase):
    id = Text()
    thing = Text()
    page_id = serializers.SerializerMethodField("get_page_id")
    quote = Text()
    prefix = Text()
    suffix = Text()
    created_at = Timestamp()
    resolved_at = Timestamp(allow_null=True)
    resolved_by = CommenterSerializer(allow_null=True)
    comments = CommentSerializer(many=True)

    def get_page_id(self, thread: Thread) -> str:
        return page_id_of(thread)


class ThreadBatchSerializer(CamelCase):
    threads = ThreadSerializer(many=True, source="rows")
    has_more = serializers.BooleanField()
    next_cursor = Text(allow_null=True)


class AnchorSerializer(CamelCase):
    id = Text()
    quote = Text()
    prefix = Text()
    suffix = Text()
    reworded = serializers.DictField(child=Text(), help_text="The same three after edits. Empty before any")


class SummarySerializer(CamelCase):
    anchors = AnchorSerializer(many=True, help_text="Of the open threads that quote its text")
    inside = serializers.DictField(
        child=serializers.IntegerField(), help_text="How many open threads a list's rows have, by address"
    )
