from django.db import migrations, models

import apps.things.addresses


def tie_comment_notices(registry, schema_editor):
    notifications = registry.get_model("notifications", "Notification").objects
    pages = registry.get_model("pages", "Page").objects
    notifications.filter(
        type__in=["mention", "reply"],
        page_id__in=pages.values("pk"),
        link_text="Open the thread",
        link_url__contains="?thread=",
    ).update(thing=models.functions.Concat(models.Value("/page/"), "page_id"))


class Migration(migrations.Migration):
    dependencies = [("notifications", "0001_initial"), ("pages", "0001_initial")]

    operations = [
        migrations.AddField(
            "notification",
            "thing",
            apps.things.addresses.AddressField(db_index=True, max_length=64, null=True),
        ),
        migrations.AddField("notification", "mail_at", models.DateTimeField(db_index=True, null=True)),
        migrations.RunPython(tie_comment_notices, migrations.RunPython.noop),
    ]
