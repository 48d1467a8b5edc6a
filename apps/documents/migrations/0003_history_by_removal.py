from django.db import migrations, models

from apps.core.models import JSONTextField
from apps.history.fields import PackedTextField
from apps.history.migrating import packing


class Migration(migrations.Migration):
    dependencies = [("documents", "0002_former_names")]

    operations = [
        migrations.AddField("revision", "wear", JSONTextField(null=True)),
        *packing("documents", "revision", models.TextField(default=""), PackedTextField),
        migrations.AddIndex("revision", models.Index(fields=["reviews", "created_at"], name="revision_due")),
    ]
