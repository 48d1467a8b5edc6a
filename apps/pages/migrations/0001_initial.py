import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import apps.core.ids
import apps.core.models
import apps.richtext.document


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("workspaces", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Page",
            fields=[
                (
                    "id",
                    models.CharField(
                        default=apps.core.ids.new_ulid,
                        editable=False,
                        max_length=26,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                ("path", models.TextField(default="")),
                ("depth", models.PositiveIntegerField(default=0)),
                ("position", models.IntegerField(default=0)),
                ("title", models.TextField(default="Untitled")),
                ("icon", models.CharField(max_length=64, null=True)),
                ("cover", models.TextField(null=True)),
                ("is_template", models.BooleanField(default=False)),
                ("revision", models.PositiveBigIntegerField(default=1)),
                ("writer", models.CharField(default="", max_length=64)),
                ("editor_id", models.CharField(default="", max_length=64)),
                ("save_number", models.PositiveIntegerField(default=0)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("trashed_at", models.DateTimeField(null=True)),
                ("trashed_with", models.CharField(default="", max_length=26)),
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
                    "parent",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="children",
                        to="pages.page",
                    ),
                ),
                (
                    "updated_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "workspace",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="pages",
                        to="workspaces.workspace",
                    ),
                ),
                # Last, because SQLite reads through a long value to reach the columns after it.
                ("properties", apps.core.models.JSONTextField(default=dict)),
                ("content", apps.core.models.JSONTextField(default=apps.richtext.document.empty_document)),
            ],
        ),
        migrations.CreateModel(
            name="PageRevision",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveBigIntegerField()),
                ("editor_id", models.CharField(default="", max_length=64)),
                ("save_number", models.PositiveIntegerField(default=0)),
                ("settled", models.BooleanField()),
                ("created_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                ("state", models.BinaryField(help_text="Compressed JSON")),
                (
                    "page",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="revisions",
                        to="pages.page",
                    ),
                ),
            ],
        ),
        migrations.AddIndex(
            model_name="page",
            index=models.Index(fields=["parent", "position", "id"], name="page_children"),
        ),
        migrations.AddIndex(
            model_name="page",
            index=models.Index(fields=["workspace", "created_at", "id"], name="page_newest"),
        ),
        migrations.AddIndex(
            model_name="page",
            index=models.Index(
                condition=models.Q(("parent", None)), fields=["workspace", "position", "id"], name="page_top"
            ),
        ),
        migrations.AddIndex(
            model_name="page",
            index=models.Index(
                condition=models.Q(("trashed_at__isnull", False)),
                fields=["workspace", "trashed_at"],
                name="page_trash",
            ),
        ),
        migrations.AddConstraint(
            model_name="page",
            constraint=models.CheckConstraint(
                condition=models.Q(("parent", models.F("id")), _negated=True), name="page_not_own_parent"
            ),
        ),
        migrations.AddConstraint(
            model_name="pagerevision",
            constraint=models.UniqueConstraint(fields=("page", "number"), name="one_state_per_page_revision"),
        ),
    ]
