from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="ScheduledTask",
            fields=[
                ("name", models.CharField(max_length=200, primary_key=True, serialize=False)),
                ("succeeded_at", models.DateTimeField(null=True, verbose_name="last success")),
                ("error", models.TextField(default="", verbose_name="error since then")),
            ],
        ),
    ]
