from django.db import migrations

import apps.core.models


class Migration(migrations.Migration):
    dependencies = [
        ("documents", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="document",
            name="former_names",
            field=apps.core.models.JSONTextField(default=list),
        ),
    ]
