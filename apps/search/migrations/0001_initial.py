from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Build",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("format", models.PositiveIntegerField()),
            ],
        ),
        migrations.CreateModel(
            name="Entry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("scope", models.CharField(max_length=64)),
                ("key", models.TextField()),
                ("parent", models.CharField(max_length=26, null=True)),
                ("hidden", models.BooleanField(default=False)),
                ("digest", models.CharField(max_length=32)),
                ("title", models.TextField()),
                ("terms", models.TextField()),
                ("text", models.TextField()),
            ],
            options={
                "verbose_name_plural": "entries",
                "indexes": [
                    models.Index(
                        condition=models.Q(("parent__isnull", False)),
                        fields=["parent"],
                        name="entry_of_parent",
                    )
                ],
                "constraints": [models.UniqueConstraint(fields=("scope", "key"), name="one_entry_per_thing")],
            },
        ),
    ]
