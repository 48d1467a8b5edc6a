import uuid

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import apps.core.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="StorageRoot",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "alias",
                    models.CharField(
                        help_text="The first part of every path in it", max_length=64, unique=True
                    ),
                ),
                ("path", models.TextField(help_text="An existing directory on the server")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
            ],
        ),
        migrations.CreateModel(
            name="FileTask",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                (
                    "operation",
                    models.CharField(
                        choices=[
                            ("copy", "Copy"),
                            ("move", "Move"),
                            ("duplicate", "Duplicate"),
                            ("delete", "Delete"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("queued", "Queued"),
                            ("running", "Running"),
                            ("cancelling", "Cancelling"),
                            ("cancelled", "Cancelled"),
                            ("completed", "Completed"),
                            ("failed", "Failed"),
                        ],
                        db_index=True,
                        default="queued",
                        max_length=10,
                    ),
                ),
                ("source", models.TextField()),
                ("destination", models.TextField()),
                ("items", apps.core.models.JSONTextField()),
                ("done_bytes", models.PositiveBigIntegerField(null=True)),
                ("total_bytes", models.PositiveBigIntegerField(null=True)),
                ("done_items", models.PositiveBigIntegerField(null=True)),
                ("total_items", models.PositiveBigIntegerField(null=True)),
                ("current_item", models.TextField(null=True)),
                ("problems", models.PositiveBigIntegerField(default=0)),
                ("failed_item", models.TextField(null=True)),
                ("error_message", models.TextField(null=True)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("started_at", models.DateTimeField(null=True)),
                ("finished_at", models.DateTimeField(null=True)),
                ("holder", models.UUIDField(null=True)),
                ("lease_until", models.DateTimeField(default=django.utils.timezone.now)),
                ("attempt", models.PositiveIntegerField(default=0)),
                (
                    "owner",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Batch",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("steps", apps.core.models.JSONTextField()),
                ("bytes_before", models.PositiveBigIntegerField()),
                ("attempt", models.PositiveIntegerField(default=0)),
                ("staged", apps.core.models.JSONTextField(null=True)),
                ("paused", apps.core.models.JSONTextField(null=True)),
                (
                    "task",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="batches",
                        to="filetasks.filetask",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "batches",
            },
        ),
        migrations.CreateModel(
            name="RootGrant",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("read_only", models.BooleanField(default=False)),
                (
                    "user",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "root",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="grants",
                        to="filetasks.storageroot",
                    ),
                ),
            ],
        ),
        migrations.AddIndex(
            model_name="filetask",
            index=models.Index(fields=["owner", "created_at"], name="file_task_newest"),
        ),
        migrations.AddConstraint(
            model_name="rootgrant",
            constraint=models.UniqueConstraint(fields=("user", "root"), name="one_grant_per_root"),
        ),
    ]
