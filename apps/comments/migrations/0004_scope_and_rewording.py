from django.db import migrations, models

import apps.core.models


class Migration(migrations.Migration):
    dependencies = [
        ("comments", "0003_following_and_attachments"),
    ]

    operations = [
        migrations.AddField(
            model_name="thread",
            name="reworded",
            field=apps.core.models.JSONTextField(default=dict, editable=False),
        ),
        migrations.AddField(
            model_name="thread",
            name="search_scope",
            field=models.CharField(db_index=True, default="", editable=False, max_length=64),
        ),
    ]
