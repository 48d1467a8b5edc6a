import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import apps.core.ids
import apps.core.models
import apps.things.addresses


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Item",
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
                ("type", models.CharField(max_length=20)),
                ("key", models.CharField(max_length=64)),
                ("thing", apps.things.addresses.AddressField(db_index=True, max_length=64)),
                ("title", models.TextField(blank=True)),
                ("path", apps.core.models.JSONTextField(blank=True, default=list)),
                ("contents", models.CharField(blank=True, max_length=200)),
                ("batch", models.CharField(db_index=True, max_length=36)),
                ("trashed_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("purging", models.BooleanField(default=False)),
                (
                    "trashed_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "indexes": [models.Index(fields=["trashed_at", "id"], name="trash_by_time")],
                "constraints": [
                    models.UniqueConstraint(fields=("type", "key"), name="one_trash_item_per_key")
                ],
            },
        ),
    ]
