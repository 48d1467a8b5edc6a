from django.db import migrations, models

import apps.workspaces.models


class Migration(migrations.Migration):
    dependencies = [
        ("projects", "0002_search_space"),
    ]

    operations = [
        migrations.AddField(
            model_name="invitation",
            name="expires_at",
            field=models.DateTimeField(default=apps.workspaces.models.in_a_week),
        ),
    ]
