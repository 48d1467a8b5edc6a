from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("filetasks", "0004_root_grants_become_grants"),
    ]

    operations = [
        migrations.AddField(
            model_name="filelink",
            name="alias",
            field=models.CharField(max_length=64, null=True, unique=True),
        ),
        migrations.AddField(
            model_name="filelink",
            name="root_stamp",
            field=models.CharField(db_default="", default="", max_length=64),
        ),
        migrations.AddField(
            model_name="filelink",
            name="stamp",
            field=models.CharField(db_default="", default="", max_length=64),
        ),
        migrations.DeleteModel(
            name="RootGrant",
        ),
    ]
