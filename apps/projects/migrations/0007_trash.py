import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import apps.core.ids
import apps.core.models


class Migration(migrations.Migration):
    dependencies = [
        ("projects", "0006_invitations_move_to_sharing"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="TrashedTree",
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
                (
                    "type",
                    models.CharField(
                        choices=[("document", "document"), ("folder", "folder"), ("draft", "draft")],
                        max_length=10,
                    ),
                ),
                ("title", models.TextField()),
                ("contents", models.CharField(blank=True, max_length=200)),
                ("number", models.PositiveIntegerField()),
                ("tag", models.CharField(blank=True, max_length=255, null=True)),
                ("lineage", apps.core.models.JSONTextField(default=list)),
                ("replaced", models.BooleanField(default=False)),
                ("above", apps.core.models.JSONTextField(default=list)),
                ("trashed_at", models.DateTimeField(default=django.utils.timezone.now)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.RemoveConstraint(
            model_name="project",
            name="project_name_unique_to_owner",
        ),
        migrations.AddField(
            model_name="project",
            name="trashed_at",
            field=models.DateTimeField(editable=False, null=True),
        ),
        migrations.AlterField(
            model_name="project",
            name="owner",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddConstraint(
            model_name="project",
            constraint=models.UniqueConstraint(
                condition=models.Q(("trashed_at", None)),
                fields=("owner", "name"),
                name="project_name_unique_to_owner",
            ),
        ),
        migrations.AddField(
            model_name="trashedtree",
            name="tree",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.CASCADE, related_name="trashed", to="projects.tree"
            ),
        ),
    ]
