import re
from pathlib import Path
from uuid import uuid4

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone

from apps.core.models import JSONTextField, UlidModel
from apps.jobs.models import Job

HOME = "home"


class StorageRoot(models.Model):
    """A directory of the host. Each person's `home` needs no row."""

    alias = models.CharField(max_length=64, unique=True, help_text="The first part of every path in it")
    path = models.TextField(help_text="An existing directory on the server")
    created_at = models.DateTimeField(default=timezone.now, editable=False)

    def __str__(self) -> str:
        return self.alias

    @property
    def address(self) -> str:
        return f"/root/{self.pk}"

    def clean(self) -> None:
        if not re.fullmatch(r"\w[\w.-]*", self.alias) or self.alias == HOME:
            raise ValidationError(f"An alias is letters, digits, '.', '-' and '_', and is not '{HOME}'")
        if "\0" in self.path or not Path(self.path).is_absolute() or not Path(self.path).is_dir():
            raise ValidationError(f"{self.path} is not the absolute path of a directory")
        directory, data = Path(self.path).resolve(), settings.DATA_DIR.resolve()
        if data.is_relative_to(directory):
            raise ValidationError(f"{self.path} holds the data directory, {data}, with everyone's secrets")
        self.path = str(directory)


class FileLink(UlidModel):
    """A lasting address for a file or folder, which follows it through renames and moves."""

    #: Its root, as the search index names that.
    scope = models.CharField(max_length=64, db_index=True)
    path = models.TextField(help_text="Below the root")
    #: Tells its file from another that takes the name. Empty until the file has been seen.
    stamp = models.CharField(max_length=64, default="", db_default="")
    #: That of the root's own directory at the time. Once it differs, every file is a copy with a new stamp.
    root_stamp = models.CharField(max_length=64, default="", db_default="")
    #: Of the root that a directory is for those it is shared with. It is given once, and never changes.
    alias = models.CharField(max_length=64, null=True, unique=True)
    #: What it went to the trash with. Meanwhile its path is the one below that.
    trashed = models.ForeignKey("TrashedFile", models.CASCADE, null=True, related_name="+")

    def __str__(self) -> str:
        return self.path

    @property
    def address(self) -> str:
        return f"/file/{self.pk}"


class Operation(models.TextChoices):
    COPY = "copy"
    MOVE = "move"
    DUPLICATE = "duplicate"
    DELETE = "delete"


class FileTask(Job):
    id = models.UUIDField(primary_key=True, default=uuid4)
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+", db_index=False)
    operation = models.CharField(max_length=10, choices=Operation)
    source = models.TextField()
    destination = models.TextField()
    #: Each has a `source`, and a `target`, or `recursive` and perhaps `trash`. Paths are the owner's.
    items = JSONTextField()
    done_bytes = models.PositiveBigIntegerField(null=True)
    total_bytes = models.PositiveBigIntegerField(null=True)
    done_items = models.PositiveBigIntegerField(null=True)
    #: Null until the whole plan is stored.
    total_items = models.PositiveBigIntegerField(null=True)
    current_item = models.TextField(null=True)
    #: How many things went wrong. `failed_item` and `error` describe the first.
    problems = models.PositiveBigIntegerField(default=0)
    failed_item = models.TextField(null=True)

    class Meta:
        indexes = [models.Index(fields=["owner", "created_at"], name="file_task_newest")]

    def __str__(self) -> str:
        return f"{self.get_operation_display()} {self.source}"

    @property
    def goes_to_trash(self) -> bool:
        return "trash" in self.items[0]

    @property
    def error_code(self) -> str | None:
        return "io_error" if self.problems else None

    def note(self, path: str, message: str) -> None:
        """Something went wrong. The task goes on with the rest, and fails in the end."""
        if not self.problems:
            self.failed_item, self.error = path, message
        self.problems += 1


class Batch(models.Model):
    """A part of a task's plan that is still to do, with the journal of its progress."""

    task = models.ForeignKey(FileTask, models.CASCADE, related_name="batches")
    steps = JSONTextField()
    #: The task's bytes that come before these steps.
    bytes_before = models.PositiveBigIntegerField()
    #: The attempt that the next two fields speak of.
    attempt = models.PositiveIntegerField(default=0)
    #: Set once the temporary copies are durable: each step's number, its source's stamp and its copy's.
    staged = JSONTextField(null=True)
    #: Where a large file gave way to other work: the durable length of its copy, and its source's stamp.
    paused = JSONTextField(null=True)

    class Meta:
        verbose_name_plural = "batches"

    def __str__(self) -> str:
        return f"Batch {self.pk}"


class TrashedFile(UlidModel):
    """A file or directory in the trash. Its row is written before it is moved there."""

    scope = models.CharField(max_length=64, db_index=True)
    directory = models.TextField(blank=True, help_text="Where it was, below the root")
    #: The ids of that path's directories' lasting addresses, with slashes between them.
    parents = models.TextField(blank=True)
    name = models.TextField()
    stamp = models.CharField(max_length=64)
    #: How many of those directories lead to the one that holds its bin.
    bin_depth = models.PositiveIntegerField(default=0)
    task = models.ForeignKey(FileTask, models.SET_NULL, null=True, related_name="+")
    #: Which of the task's items it is.
    number = models.PositiveIntegerField(default=0)
    #: It has arrived, and has its item in the trash.
    listed = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.name
