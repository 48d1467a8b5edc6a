from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from apps.core.models import JSONTextField, UlidModel
from apps.history.fields import PackedJSONField
from apps.history.models import KeptText
from apps.richtext.document import empty_document
from apps.things.addresses import AddressField
from apps.workspaces.models import Workspace

UNTITLED = "Untitled"


class Page(UlidModel):
    #: A row's page is in none, and has the next two instead.
    workspace = models.ForeignKey(Workspace, models.CASCADE, null=True, related_name="pages", db_index=False)
    row_list = models.ForeignKey("lists.List", models.CASCADE, null=True, related_name="+", db_index=False)
    row_address = AddressField(null=True)
    parent = models.ForeignKey("self", models.CASCADE, null=True, related_name="children", db_index=False)
    #: The ancestors' ids from the top down, each followed by "/". It and `depth` derive from `parent`.
    path = models.TextField(default="")
    depth = models.PositiveIntegerField(default=0)
    position = models.IntegerField(default=0)
    title = models.TextField(default=UNTITLED)
    icon = models.CharField(max_length=64, null=True)
    cover = models.TextField(null=True)
    is_template = models.BooleanField(default=False)
    full_width = models.BooleanField(default=False, db_default=False)
    revision = models.PositiveBigIntegerField(default=1)
    #: The key or login that wrote the current text.
    writer = models.CharField(max_length=64, default="")
    #: The open editor, and its save, whose text this revision is.
    editor_id = models.CharField(max_length=64, default="")
    save_number = models.PositiveIntegerField(default=0)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    updated_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    updated_at = models.DateTimeField(default=timezone.now)
    trashed_at = models.DateTimeField(null=True)
    #: The id of the page whose trashing took this one along. Its own, if it was the one chosen.
    #: A row's page has its list's.
    trashed_with = models.CharField(max_length=26, default="")
    properties = JSONTextField(default=dict)
    content = JSONTextField(default=empty_document)

    class Meta:
        indexes = [
            models.Index(fields=["parent", "position", "id"], name="page_children"),
            models.Index(fields=["workspace", "created_at", "id"], name="page_newest"),
            models.Index(fields=["workspace", "updated_at"], name="page_changed"),
            models.Index(fields=["workspace", "position", "id"], name="page_top", condition=Q(parent=None)),
            models.Index(
                fields=["workspace", "trashed_at"], name="page_trash", condition=Q(trashed_at__isnull=False)
            ),
            models.Index(fields=["row_list"], name="pages_of_list", condition=Q(row_list__isnull=False)),
        ]
        constraints = [
            models.CheckConstraint(condition=~Q(parent=models.F("id")), name="page_not_own_parent"),
            models.CheckConstraint(
                condition=Q(workspace__isnull=False, row_list=None, row_address=None)
                | Q(workspace=None, parent=None, row_list__isnull=False, row_address__isnull=False),
                name="page_in_workspace_or_of_row",
            ),
            models.UniqueConstraint(
                fields=["row_address"], condition=Q(row_address__isnull=False), name="one_page_per_row"
            ),
        ]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("page", args=[self.pk])

    @property
    def address(self) -> str:
        return f"/page/{self.pk}"

    @property
    def home_id(self) -> str:
        """Its workspace's id, or its row's list's."""
        return self.workspace_id or self.row_list_id or ""

    @property
    def row_id(self) -> str | None:
        return self.row_address and self.row_address.removeprefix("/row/")

    @property
    def ancestor_ids(self) -> list[str]:
        return self.path.split("/")[:-1]

    @property
    def path_below(self) -> str:
        """The `path` of this page's children."""
        return f"{self.path}{self.pk}/"


class Inheritance(models.Model):
    """A page takes the grants of `source`, which is itself or an ancestor. It derives from the tree.

    A page that only its workspace's members can open has no rows, so most pages have none.
    A row's page has one, which is restricted, and whose source is its list.
    """

    page = models.ForeignKey(Page, models.CASCADE, related_name="+", db_index=False)
    source = models.CharField(max_length=64, help_text="A page's address")
    #: The source inherits nothing, so this page takes no access from further up, or from its workspace.
    restricted = models.BooleanField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["page", "restricted", "source"], name="source_once_per_page")
        ]
        indexes = [models.Index(fields=["source"], name="pages_of_source")]

    def __str__(self) -> str:
        return f"{self.page_id} from {self.source}"


class PageRevision(models.Model):
    """A recent state of a page, kept only as the base of three-way merges."""

    page = models.ForeignKey(Page, models.CASCADE, related_name="revisions", db_index=False)
    number = models.PositiveBigIntegerField()
    editor_id = models.CharField(max_length=64, default="")
    save_number = models.PositiveIntegerField(default=0)
    #: The state stood for a while, or was a writer's last, so someone may well come back with it.
    settled = models.BooleanField()
    created_at = models.DateTimeField(default=timezone.now, db_index=True)
    state = models.BinaryField(help_text="Compressed JSON")
    #: The number of a revision that is stored whole, if `state` holds only the difference from that.
    anchor = models.PositiveBigIntegerField(null=True)

    class Meta:
        indexes = [models.Index(fields=["page", "anchor", "number"], name="page_revision_anchor")]
        constraints = [models.UniqueConstraint(fields=["page", "number"], name="one_state_per_page_revision")]

    def __str__(self) -> str:
        return f"Revision {self.number} of {self.page_id}"


class PageWear(models.Model):
    """The history policy's running account of a page. It is apart, so that listing pages need not read it."""

    page = models.OneToOneField(Page, models.CASCADE, primary_key=True, related_name="+")
    wear = JSONTextField(null=True)

    def __str__(self) -> str:
        return f"Wear of {self.page_id}"


class PageVersion(UlidModel, KeptText):
    """A snapshot in a page's history."""

    page = models.ForeignKey(Page, models.CASCADE, related_name="versions", db_index=False)
    #: Automatic versions are thinned with age. Those that someone asked for are kept.
    automatic = models.BooleanField()
    change_description = models.TextField(null=True)
    #: The key or login that wrote this text.
    writer = models.CharField(max_length=64, default="")
    digest = models.CharField(max_length=64, help_text="Of the title and content")
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    title = models.TextField()
    content = PackedJSONField()

    class Meta:
        indexes = [
            models.Index(fields=["page", "created_at", "id"], name="page_version_newest"),
            models.Index(fields=["reviews", "created_at"], name="page_version_due"),
        ]

    def __str__(self) -> str:
        return f"{self.title} at {self.created_at:%Y-%m-%d %H:%M}"
