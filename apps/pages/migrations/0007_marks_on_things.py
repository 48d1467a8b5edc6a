from django.db import migrations, models


def copy_marks(apps, schema_editor):
    for model, time in (("favorite", "created_at"), ("recentview", "viewed_at")):
        schema_editor.execute(
            f"INSERT INTO home_{model} (id, user_id, thing, {time}) "
            f"SELECT id, user_id, '/page/' || page_id, {time} FROM pages_{model}"
        )


class Migration(migrations.Migration):
    dependencies = [
        ("home", "0001_initial"),
        ("pages", "0006_shares_become_links"),
    ]

    operations = [
        migrations.RunPython(copy_marks, migrations.RunPython.noop),
        migrations.DeleteModel(name="Favorite"),
        migrations.DeleteModel(name="RecentView"),
        migrations.AddIndex(
            model_name="inheritance",
            index=models.Index(fields=["source"], name="pages_of_source"),
        ),
        migrations.AddIndex(
            model_name="page",
            index=models.Index(fields=["workspace", "updated_at"], name="page_changed"),
        ),
    ]
