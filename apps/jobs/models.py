from django.db import models
from django.utils import timezone


class Status(models.TextChoices):
    QUEUED = "queued"
    RUNNING = "running"
    CANCELLING = "cancelling"
    CANCELLED = "cancelled"
    COMPLETED = "completed"
    FAILED = "failed"


ACTIVE = (Status.QUEUED, Status.RUNNING, Status.CANCELLING)


class Job(models.Model):
    """Long work for the worker. Each kind has a table of its own, which adds its input and its progress."""

    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED, db_index=True)
    error = models.TextField(null=True)
    created_at = models.DateTimeField(default=timezone.now)
    started_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)
    #: The run that may work on it, until `lease_until`. With none, that is when the sweep nudges it.
    holder = models.UUIDField(null=True)
    lease_until = models.DateTimeField(default=timezone.now)
    #: How often it was interrupted: taken from a dead run, or started over.
    attempt = models.PositiveIntegerField(default=0)

    class Meta:
        abstract = True

    @property
    def is_active(self) -> bool:
        return self.status in ACTIVE
