from collections.abc import Iterable

from django.conf import settings
from django.db import models
from django.utils import timezone

from apps.core.events.rights import Right
from apps.core.models import UlidModel


class Scope(models.TextChoices):
    WRITE = "write", "Read and write"
    READ = "read", "Read only"


class ApiKey(UlidModel):
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="api_keys")
    name = models.CharField(max_length=100)
    prefix = models.CharField(max_length=8)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    scope = models.CharField(max_length=5, choices=Scope, default=Scope.WRITE)
    created_at = models.DateTimeField(default=timezone.now)
    last_used_at = models.DateTimeField(null=True, blank=True)
    expires_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        verbose_name = "API key"
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.name

    @property
    def read_only(self) -> bool:
        return self.scope == Scope.READ

    @property
    def expired(self) -> bool:
        return self.expires_at is not None and self.expires_at <= timezone.now()

    @property
    def right(self) -> Right:
        return Right(_usable, self.pk)


def _usable(ids: list[str]) -> Iterable[str]:
    keys = ApiKey.objects.filter(pk__in=ids, user__is_active=True).exclude(expires_at__lte=timezone.now())
    return keys.values_list("pk", flat=True)
