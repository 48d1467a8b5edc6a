from django.db import migrations, models

import apps.accounts.models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_has_seen_tour"),
    ]

    operations = [
        migrations.AddField(
            model_name="user",
            name="is_subscriber",
            field=models.BooleanField(
                default=apps.accounts.models.subscribed_at_first,
                help_text="May create list folders.",
                verbose_name="subscriber",
            ),
        ),
    ]
