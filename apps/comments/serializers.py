from rest_framework import serializers

from apps.comments.models import LONGEST_BODY, LONGEST_CONTEXT, LONGEST_QUOTE
from apps.core.api.fields import CamelCase, Flag, Text, Timestamp


class CommenterSerializer(CamelCase):
    id = Text()
    name = Text(source="display_name")


class CommentBodySerializer(CamelCase):
    body = Text(max_length=LONGEST_BODY, help_text="Plain text. `@name` or `@address` mentions a member.")


class NewThreadSerializer(CommentBodySerializer):
    quote = Text(max_length=LONGEST_QUOTE, required=False, allow_blank=True, help_text="None: the whole page")
    prefix = Text(max_length=LONGEST_CONTEXT, required=False, allow_blank=True, trim_whitespace=False)
    suffix = Text(max_length=LONGEST_CONTEXT, required=False, allow_blank=True, trim_whitespace=False)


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
    page_id = Text()
    quote = Text()
    prefix = Text()
    suffix = Text()
    created_at = Timestamp()
    resolved_at = Timestamp(allow_null=True)
    resolved_by = CommenterSerializer(allow_null=True)
    comments = CommentSerializer(many=True)


class ThreadBatchSerializer(CamelCase):
    threads = ThreadSerializer(many=True, source="rows")
    has_more = serializers.BooleanField()
    next_cursor = Text(allow_null=True)
