import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import apps.core.ids
import apps.core.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Notification",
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
                    "state",
                    models.CharField(
                        choices=[
                            ("unread", "Unread"),
                            ("read", "Read"),
                            ("snoozed", "Snoozed"),
                            ("accepted", "Accepted"),
                            ("archived", "Archived"),
                        ],
                        default="unread",
                        max_length=10,
                    ),
                ),
                ("snoozed_until", models.DateTimeField(db_index=True, null=True)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("read_at", models.DateTimeField(null=True)),
                ("archived_at", models.DateTimeField(null=True)),
                ("type", models.CharField(default="custom", max_length=100)),
                ("page_id", models.CharField(max_length=100, null=True)),
                ("title", models.TextField()),
                ("message", models.TextField(null=True)),
                ("image_url", models.TextField(null=True)),
                ("video_url", models.TextField(null=True)),
                ("link_url", models.TextField(null=True)),
                ("link_text", models.TextField(null=True)),
                ("metadata", apps.core.models.JSONTextField(default=dict)),
                (
                    "user",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="notifications",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["user", "created_at", "id"], name="notification_newest"),
                    models.Index(fields=["user", "state", "archived_at"], name="notification_state"),
                ],
            },
        ),
    ]
