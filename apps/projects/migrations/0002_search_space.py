from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("projects", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="project",
            name="search_space",
            field=models.PositiveBigIntegerField(default=0, editable=False),
        ),
    ]
