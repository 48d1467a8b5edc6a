from django.conf import settings
from django.db import models
from django.utils import timezone

from apps.attachments.models import Attachment
from apps.core.models import JSONTextField, UlidModel
from apps.search.models import Entry
from apps.things.addresses import AddressField

LONGEST_BODY = 10_000
LONGEST_QUOTE = 1000
LONGEST_CONTEXT = 100


def search_scope(kind: str, workspace_id: str = "") -> str:
    return f"c{kind}@{workspace_id}"


class ThreadQuerySet(models.QuerySet["Thread"]):
    def delete(self) -> tuple[int, dict[str, int]]:
        """With their entries in the index, of which `forget` and a restore know nothing."""
        self.unindex()
        return super().delete()

    def unindex(self) -> None:
        for scope in set(self.values_list("search_scope", flat=True)):
            Entry.objects.filter(scope=scope, key__in=self.filter(search_scope=scope).values("pk")).delete()


class Thread(UlidModel):
    """Comments on a thing. It names its place by quoting it, so the thing's text holds no trace of it."""

    thing = AddressField()
    #: Empty for the whole thing.
    quote = models.CharField(max_length=LONGEST_QUOTE, default="")
    #: The text on either side, which tells equal quotes apart.
    prefix = models.CharField(max_length=LONGEST_CONTEXT, default="")
    suffix = models.CharField(max_length=LONGEST_CONTEXT, default="")
    #: The same three as they last stood in an editor, once the quoted words have been changed. Else empty.
    reworded = JSONTextField(default=dict, editable=False)
    created_at = models.DateTimeField(default=timezone.now)
    resolved_at = models.DateTimeField(null=True)
    resolved_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    #: Where its entry is in the index. It is stored, because the thread can outlast its thing by a moment.
    search_scope = models.CharField(max_length=64, default="", editable=False, db_index=True)

    objects = ThreadQuerySet.as_manager()

    class Meta:
        base_manager_name = "objects"
        indexes = [models.Index(fields=["thing", "resolved_at"], name="threads_of_thing")]

    def __str__(self) -> str:
        return self.quote[:80] or f"On {self.thing}"


class Comment(UlidModel):
    thread = models.ForeignKey(Thread, models.CASCADE, related_name="comments")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    body = models.TextField(max_length=LONGEST_BODY)
    created_at = models.DateTimeField(default=timezone.now)
    edited_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["created_at", "id"]

    def __str__(self) -> str:
        return self.body[:80]


class ThreadAttachment(models.Model):
    """Holds an attachment that a comment names, for those who can read the thread."""

    thread = models.ForeignKey(Thread, models.CASCADE, related_name="+", db_index=False)
    attachment = models.ForeignKey(Attachment, models.CASCADE, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["thread", "attachment"], name="one_link_per_thread")]

    def __str__(self) -> str:
        return f"{self.attachment_id} in {self.thread_id}"


class Following(UlidModel):
    """Someone's own word on whether to hear of a thing's comments. Without one, `following` has the rules."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    thing = AddressField()
    follows = models.BooleanField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["thing", "user"], name="one_following_per_person")]

    def __str__(self) -> str:
        return f"{self.user_id} {'follows' if self.follows else 'has left'} {self.thing}"
