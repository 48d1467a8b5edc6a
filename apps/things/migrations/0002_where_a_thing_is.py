from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("things", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="grant",
            name="has_open_parent",
            field=models.BooleanField(default=False, editable=False),
        ),
        migrations.AddField(
            model_name="grant",
            name="thing_workspace",
            field=models.CharField(default="", editable=False, max_length=26),
        ),
    ]
