import django.db.models.deletion
from django.db import migrations, models

import apps.core.ids


class Migration(migrations.Migration):
    dependencies = [
        ("filetasks", "0005_shared_directories"),
    ]

    operations = [
        migrations.CreateModel(
            name="TrashedFile",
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
                ("scope", models.CharField(db_index=True, max_length=64)),
                ("directory", models.TextField(blank=True, help_text="Where it was, below the root")),
                ("parents", models.TextField(blank=True)),
                ("name", models.TextField()),
                ("stamp", models.CharField(max_length=64)),
                ("bin_depth", models.PositiveIntegerField(default=0)),
                ("number", models.PositiveIntegerField(default=0)),
                ("listed", models.BooleanField(default=False)),
                (
                    "task",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="filetasks.filetask",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="filelink",
            name="trashed",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="filetasks.trashedfile",
            ),
        ),
    ]
