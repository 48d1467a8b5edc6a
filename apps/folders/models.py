from uuid import UUID, uuid4

from django.conf import settings
from django.db import models
from django.utils import timezone

from apps.projects.models import Tree

#: The parent of what is at the top. A NULL would let two of them have the same name.
ROOT = UUID(int=0)


class TreeItem(models.Model):
    """Rows refer to each other by UUID within their tree, so a tree is copied without renumbering."""

    tree = models.ForeignKey(Tree, models.CASCADE, related_name="+", db_index=False)
    uuid = models.UUIDField(default=uuid4)
    parent = models.UUIDField(default=ROOT)
    name = models.CharField(max_length=255)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    updated_at = models.DateTimeField(default=timezone.now)

    class Meta:
        abstract = True
        constraints = [
            models.UniqueConstraint(fields=["uuid", "tree"], name="%(class)s_once_per_tree"),
            models.UniqueConstraint(fields=["tree", "parent", "name"], name="%(class)s_name_unique"),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def folder_id(self) -> UUID | None:
        return None if self.parent == ROOT else self.parent


class Folder(TreeItem):
    pass
