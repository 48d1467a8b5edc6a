import django.db.models.deletion
from django.db import migrations, models

from apps.core.models import JSONTextField
from apps.history.fields import PackedJSONField
from apps.history.migrating import packing


class Migration(migrations.Migration):
    dependencies = [("pages", "0003_shared_text")]

    operations = [
        migrations.CreateModel(
            name="PageWear",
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
                ("wear", JSONTextField(null=True)),
            ],
        ),
        migrations.AddField("pagerevision", "anchor", models.PositiveBigIntegerField(null=True)),
        migrations.AddIndex(
            "pagerevision", models.Index(fields=["page", "anchor", "number"], name="page_revision_anchor")
        ),
        *packing("pages", "pageversion", JSONTextField(default=dict), PackedJSONField),
        migrations.AddIndex(
            "pageversion", models.Index(fields=["reviews", "created_at"], name="page_version_due")
        ),
    ]
