from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("comments", "0003_following_and_attachments"),
    ]

    operations = [
        migrations.AddField(
            model_name="thread",
            name="search_scope",
            field=models.CharField(db_index=True, default="", editable=False, max_length=64),
        ),
    ]
