import uuid

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from apps.core.models import JSONTextField, UlidModel
from apps.workspaces.models import new_token  # noqa: F401  A released migration names it here.


class Visibility(models.TextChoices):
    PRIVATE = "private"
    PUBLIC = "public"


class Project(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    name = models.CharField(max_length=255)
    visibility = models.CharField(max_length=10, choices=Visibility, default=Visibility.PRIVATE)
    #: Counts writes. It orders revisions across versions, and is the source of ETags.
    clock = models.PositiveBigIntegerField(default=0, editable=False)
    #: Numbers are never reused, or an editor still open on a deleted version would write to a new one.
    last_version_number = models.PositiveIntegerField(default=1, editable=False)
    #: Part of its scope in the search index. A replace import fills another scope unseen, and then switches.
    search_space = models.PositiveBigIntegerField(default=0, editable=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    updated_at = models.DateTimeField(default=timezone.now, editable=False)
    trashed_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["owner", "name"],
                condition=models.Q(trashed_at=None),
                name="project_name_unique_to_owner",
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("project", args=[self.pk])

    @property
    def address(self) -> str:
        return f"/project/{self.pk}"


class Tree(models.Model):
    """Holds folders and documents. Outside a version and the trash, it is being built or thrown away."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="trees")
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Tree {self.pk}"


class Version(models.Model):
    project = models.ForeignKey(Project, models.CASCADE, related_name="versions", db_index=False)
    number = models.PositiveIntegerField()
    tag = models.CharField(max_length=255, null=True, blank=True)
    tree = models.OneToOneField(Tree, models.CASCADE, related_name="version")
    #: Each version that this one descends from, as its number and the clock when the line left it.
    lineage = JSONTextField(default=list)
    created_at = models.DateTimeField(default=timezone.now)
    updated_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["project", "number"], name="version_number_unique")]

    def __str__(self) -> str:
        return f"Draft {self.number}" + (f": {self.tag}" if self.tag else "")


class TrashedTree(UlidModel):
    """Owns a tree that is in the trash: a whole draft's, or one made for a folder or a document."""

    tree = models.OneToOneField(Tree, models.CASCADE, related_name="trashed")
    type = models.CharField(max_length=10, choices=[(each, each) for each in ("document", "folder", "draft")])
    title = models.TextField()
    #: Such as "12 documents".
    contents = models.CharField(max_length=200, blank=True)
    #: These three are of the version that it was, or was in.
    number = models.PositiveIntegerField()
    tag = models.CharField(max_length=255, null=True, blank=True)
    lineage = JSONTextField(default=list)
    #: An import took its place, so the version went on without it.
    replaced = models.BooleanField(default=False)
    #: The UUID and name of each folder that it was in, from the top down.
    above = JSONTextField(default=list)
    trashed_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.title
