import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import apps.core.ids
import apps.links.models
import apps.things.addresses


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Link",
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
                ("thing", apps.things.addresses.AddressField(max_length=64)),
                (
                    "token",
                    models.CharField(
                        default=apps.links.models.new_token, editable=False, max_length=32, unique=True
                    ),
                ),
                ("allow_editing", models.BooleanField(default=False)),
                ("expires_at", models.DateTimeField(null=True)),
                ("password_hash", models.CharField(default="", editable=False, max_length=200)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "created_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "share link",
                "constraints": [models.UniqueConstraint(fields=("thing",), name="one_link_per_thing")],
            },
        ),
    ]
