import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import apps.core.ids
import apps.core.models


class Migration(migrations.Migration):
    dependencies = [
        ("pages", "0002_around_pages"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="SharedText",
            fields=[
                (
                    "page",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="pages.page",
                    ),
                ),
                ("epoch", models.CharField(default=apps.core.ids.new_ulid, max_length=26)),
                ("last", models.PositiveBigIntegerField(default=0)),
                ("last_edit", models.PositiveBigIntegerField(default=0)),
                ("folded", models.PositiveBigIntegerField(default=0)),
                ("seeded_size", models.PositiveBigIntegerField()),
                ("size", models.PositiveBigIntegerField()),
                ("used_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("state", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="SharedEntry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveBigIntegerField()),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("presence", apps.core.models.JSONTextField(null=True)),
                ("update", models.BinaryField(null=True)),
                (
                    "author",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "shared",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="entries",
                        to="pages.sharedtext",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "shared entries",
                "constraints": [
                    models.UniqueConstraint(fields=("shared", "number"), name="shared_entry_in_order")
                ],
            },
        ),
    ]
