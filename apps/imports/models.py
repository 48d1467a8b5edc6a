from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from apps.core.models import JSONTextField, UlidModel
from apps.workspaces.models import Workspace


class Status(models.TextChoices):
    QUEUED = "queued"
    RUNNING = "running"
    CANCELLING = "cancelling"
    CANCELLED = "cancelled"
    COMPLETED = "completed"
    FAILED = "failed"


ACTIVE = (Status.QUEUED, Status.RUNNING, Status.CANCELLING)


class Import(UlidModel):
    """One zip on its way into a workspace's pages."""

    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="imports")
    workspace = models.ForeignKey(Workspace, models.CASCADE, related_name="+")
    #: Not a foreign key: the import goes on if that page is deleted.
    parent_id = models.CharField(max_length=26, null=True)
    filename = models.CharField(max_length=255)
    digest = models.CharField(max_length=64, help_text="The SHA-256 of the zip")
    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED)
    done = models.PositiveIntegerField(default=0)
    total = models.PositiveIntegerField(default=0)
    error = models.TextField(null=True)
    #: The run that has the job, which another may take once `lease_until` has passed.
    holder = models.CharField(max_length=26, default="")
    lease_until = models.DateTimeField(default=timezone.now)
    attempts = models.PositiveSmallIntegerField(default=0)
    created_at = models.DateTimeField(default=timezone.now)
    finished_at = models.DateTimeField(null=True)
    #: The top pages that it made.
    page_ids = JSONTextField(default=list)
    #: Written before the lists are, so that a later run knows them.
    list_ids = JSONTextField(default=list)
    counts = JSONTextField(default=dict)
    notes = JSONTextField(default=dict)

    class Meta:
        indexes = [models.Index(fields=["status", "lease_until"], name="import_overdue")]

    def __str__(self) -> str:
        return self.filename

    def get_absolute_url(self) -> str:
        return reverse("import-report", args=[self.pk])

    @property
    def is_active(self) -> bool:
        return self.status in ACTIVE

    @property
    def stored_name(self) -> str:
        return f"{self.pk}.zip"
