from django.conf import settings
from django.db import models
from django.utils import timezone

from apps.attachments.models import Attachment
from apps.core.models import JSONTextField
from apps.folders.models import TreeItem
from apps.history.fields import PackedTextField
from apps.history.models import KeptText
from apps.projects.models import Project, Tree


class Format(models.TextChoices):
    MARKDOWN = "markdown"
    JSON = "json"


class Revision(KeptText):
    """One text of a document. The text never changes, so versions can share it."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="+")
    document_uuid = models.UUIDField()
    #: The version that it was written in, and the project's clock then. They place it in histories.
    version_number = models.PositiveIntegerField()
    clock = models.PositiveBigIntegerField()
    #: The key or login that wrote it.
    writer = models.CharField(max_length=64)
    #: On an editor's autosave: when the run of saves that it stands for began.
    typing_since = models.DateTimeField(null=True)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    format = models.CharField(max_length=10, choices=Format)
    word_count = models.PositiveIntegerField()
    digest = models.CharField(max_length=64, help_text="Of the format, frontmatter and content")
    metadata = JSONTextField(default=dict)
    frontmatter = models.TextField(default="")
    #: The history policy's running account, as it stood when this was written.
    wear = JSONTextField(null=True)
    content = PackedTextField()
    #: The imported UTF-8 file, if its line ends or byte-order mark made it differ from the two above.
    original = models.BinaryField(null=True)

    class Meta:
        indexes = [
            models.Index(fields=["document_uuid", "clock"], name="revision_of_document"),
            models.Index(fields=["reviews", "created_at"], name="revision_due"),
        ]

    def __str__(self) -> str:
        return f"Revision {self.pk}"


class Document(TreeItem):
    # The database refuses to lose a text that is in use. Django need not look for such rows first.
    text = models.ForeignKey(Revision, models.DO_NOTHING, related_name="documents")
    #: Copied from the text, so that listing a tree reads no text.
    format = models.CharField(max_length=10, choices=Format)
    word_count = models.PositiveIntegerField()
    #: The project's clock at its last change, which is its ETag.
    clock = models.PositiveBigIntegerField()
    #: As it was imported, such as ".markdown". Empty for the usual one.
    extension = models.CharField(max_length=10, default="")
    #: What it was called before, latest first, so that links by name still find it.
    former_names = JSONTextField(default=list)

    def show(self, text: Revision) -> None:
        self.text, self.format, self.word_count = text, text.format, text.word_count
        self.clock, self.updated_at = text.clock, text.created_at


class Asset(models.Model):
    """A picture or PDF, at the path that documents link to it by."""

    tree = models.ForeignKey(Tree, models.CASCADE, related_name="+", db_index=False)
    path = models.TextField()
    attachment = models.ForeignKey(Attachment, models.CASCADE, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["tree", "path"], name="one_asset_per_path")]

    def __str__(self) -> str:
        return self.path
