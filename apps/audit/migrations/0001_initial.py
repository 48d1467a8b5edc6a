import django.utils.timezone
from django.db import migrations, models

import apps.core.models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Record",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "created_at",
                    models.DateTimeField(
                        db_index=True, default=django.utils.timezone.now, verbose_name="time"
                    ),
                ),
                ("action", models.CharField(db_index=True, max_length=40)),
                ("actor_id", models.CharField(default="", max_length=26)),
                ("actor_email", models.CharField(default="", max_length=254, verbose_name="actor")),
                (
                    "via",
                    models.CharField(
                        choices=[
                            ("login", "Login"),
                            ("key", "API key"),
                            ("admin", "Admin"),
                            ("visitor", "Not logged in"),
                            ("server", "Command or task"),
                        ],
                        default="server",
                        max_length=7,
                    ),
                ),
                (
                    "api_key",
                    models.CharField(
                        default="", help_text="Its name and id", max_length=130, verbose_name="API key"
                    ),
                ),
                ("address", models.CharField(default="", help_text="The client's", max_length=45)),
                ("subject", models.TextField(default="")),
                ("details", apps.core.models.JSONTextField(default=dict)),
            ],
        ),
    ]
