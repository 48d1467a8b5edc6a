import uuid

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import apps.core.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("attachments", "0001_initial"),
        ("projects", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Revision",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("document_uuid", models.UUIDField()),
                ("version_number", models.PositiveIntegerField()),
                ("clock", models.PositiveBigIntegerField()),
                ("writer", models.CharField(max_length=64)),
                ("typing_since", models.DateTimeField(null=True)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "format",
                    models.CharField(choices=[("markdown", "Markdown"), ("json", "Json")], max_length=10),
                ),
                ("word_count", models.PositiveIntegerField()),
                (
                    "digest",
                    models.CharField(help_text="Of the format, frontmatter and content", max_length=64),
                ),
                ("metadata", apps.core.models.JSONTextField(default=dict)),
                ("frontmatter", models.TextField(default="")),
                ("content", models.TextField()),
                ("original", models.BinaryField(null=True)),
                (
                    "created_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="projects.project"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Document",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("uuid", models.UUIDField(default=uuid.uuid4)),
                ("parent", models.UUIDField(default=uuid.UUID("00000000-0000-0000-0000-000000000000"))),
                ("name", models.CharField(max_length=255)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "format",
                    models.CharField(choices=[("markdown", "Markdown"), ("json", "Json")], max_length=10),
                ),
                ("word_count", models.PositiveIntegerField()),
                ("clock", models.PositiveBigIntegerField()),
                ("extension", models.CharField(default="", max_length=10)),
                (
                    "created_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "tree",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="projects.tree",
                    ),
                ),
                (
                    "text",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="documents",
                        to="documents.revision",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Asset",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("path", models.TextField()),
                (
                    "attachment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="attachments.attachment",
                    ),
                ),
                (
                    "tree",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="projects.tree",
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("tree", "path"), name="one_asset_per_path")],
            },
        ),
        migrations.AddIndex(
            model_name="revision",
            index=models.Index(fields=["document_uuid", "clock"], name="revision_of_document"),
        ),
        migrations.AddConstraint(
            model_name="document",
            constraint=models.UniqueConstraint(fields=("uuid", "tree"), name="document_once_per_tree"),
        ),
        migrations.AddConstraint(
            model_name="document",
            constraint=models.UniqueConstraint(
                fields=("tree", "parent", "name"), name="document_name_unique"
            ),
        ),
    ]
