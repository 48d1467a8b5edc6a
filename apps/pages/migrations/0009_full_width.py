from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("pages", "0008_trash_items"),
    ]

    operations = [
        migrations.AddField(
            model_name="page",
            name="full_width",
            field=models.BooleanField(db_default=False, default=False),
        ),
    ]
