from django.conf import settings
from django.db import models
from django.urls import reverse

from apps.core.models import JSONTextField, UlidModel
from apps.jobs.models import Job
from apps.workspaces.models import Workspace


class Import(UlidModel, Job):
    """One zip on its way into a workspace's pages."""

    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="imports")
    workspace = models.ForeignKey(Workspace, models.CASCADE, related_name="+")
    #: Not a foreign key: the import goes on if that page is deleted.
    parent_id = models.CharField(max_length=26, null=True)
    filename = models.CharField(max_length=255)
    digest = models.CharField(max_length=64, help_text="The SHA-256 of the zip")
    done = models.PositiveIntegerField(default=0)
    total = models.PositiveIntegerField(default=0)
    #: The top pages that it made.
    page_ids = JSONTextField(default=list)
    #: Written before the lists are, so that a later run knows them.
    list_ids = JSONTextField(default=list)
    counts = JSONTextField(default=dict)
    notes = JSONTextField(default=dict)

    def __str__(self) -> str:
        return self.filename

    def get_absolute_url(self) -> str:
        return reverse("import-report", args=[self.pk])

    @property
    def stored_name(self) -> str:
        return f"{self.pk}.zip"
