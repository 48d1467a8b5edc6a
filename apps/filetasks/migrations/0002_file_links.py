from django.db import migrations, models

import apps.core.ids


class Migration(migrations.Migration):
    dependencies = [
        ("filetasks", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="FileLink",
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
                ("scope", models.CharField(db_index=True, max_length=64)),
                ("path", models.TextField(help_text="Below the root")),
            ],
            options={
                "abstract": False,
            },
        ),
    ]
