from django.conf import settings
from django.db import models
from django.utils import timezone

from apps.core.models import UlidModel
from apps.things.addresses import AddressField


class Mark(UlidModel):
    """One person's note of a thing. It outlasts their access, so whatever shows it must ask again."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+", db_index=False)
    thing = AddressField(db_index=True)
    outlasts_sharing = True

    class Meta:
        abstract = True


class Favorite(Mark):
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "thing"], name="one_favorite_per_thing")]

    def __str__(self) -> str:
        return f"Favourite {self.thing}"


class RecentView(Mark):
    viewed_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "thing"], name="one_view_per_thing")]
        indexes = [models.Index(fields=["user", "viewed_at"], name="views_latest_first")]

    def __str__(self) -> str:
        return f"View of {self.thing}"
