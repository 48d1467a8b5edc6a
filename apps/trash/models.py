from django.conf import settings
from django.db import models
from django.utils import timezone

from apps.core.models import JSONTextField, UlidModel
from apps.things.addresses import AddressField


class Item(UlidModel):
    """Something in the trash, with all that went along."""

    #: The name of a `Trashable` kind.
    type = models.CharField(max_length=20)
    #: By which that kind finds it.
    key = models.CharField(max_length=64)
    #: Its own address, or that of what it was in. Access there decides who sees, restores and purges it.
    thing = AddressField(db_index=True)
    title = models.TextField(blank=True)
    #: The names of the folders between `thing` and it. By default, all who see the item see these.
    path = JSONTextField(default=list, blank=True)
    #: What went along, such as "12 documents". All who see the item see this.
    contents = models.CharField(max_length=200, blank=True)
    #: Shared by the items that one Undo brings back.
    batch = models.CharField(max_length=36, db_index=True)
    trashed_at = models.DateTimeField(default=timezone.now)
    trashed_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+"
    )
    #: It has left the trash for good, and waits for the worker.
    purging = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["type", "key"], name="one_trash_item_per_key")]
        indexes = [models.Index(fields=["trashed_at", "id"], name="trash_by_time")]

    def __str__(self) -> str:
        return self.title or "Untitled"
