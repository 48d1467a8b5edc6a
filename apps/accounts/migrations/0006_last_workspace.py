from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0005_restore_lost_addresses"),
    ]

    operations = [
        migrations.AddField(
            model_name="user",
            name="last_workspace",
            field=models.CharField(default="", editable=False, max_length=26),
        ),
    ]
