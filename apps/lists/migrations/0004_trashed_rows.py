import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import apps.core.ids
import apps.core.models
import apps.lists.models


class Migration(migrations.Migration):
    dependencies = [
        ("lists", "0003_owners_become_grants"),
    ]

    operations = [
        migrations.CreateModel(
            name="RowDeletion",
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
                ("fields", apps.core.models.JSONTextField(help_text="The list's columns at the time.")),
                ("trashed_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "list",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="lists.list"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="TrashedRow",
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
                ("position", models.BigIntegerField()),
                ("data", models.JSONField(decoder=apps.lists.models.CellsDecoder)),
                (
                    "deletion",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="rows",
                        to="lists.rowdeletion",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
    ]
