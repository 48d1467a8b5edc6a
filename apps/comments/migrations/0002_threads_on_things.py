from django.db import migrations, models
from django.db.models.functions import Concat

import apps.things.addresses


def address_pages(registry, schema_editor):
    if registry.get_model("comments", "Thread").objects.update(thing=Concat(models.Value("/page/"), "page")):
        # The index is then brought up to date after migrating.
        registry.get_model("search", "Build").objects.all().delete()


class Migration(migrations.Migration):
    dependencies = [("comments", "0001_initial"), ("search", "0001_initial")]

    operations = [
        migrations.AddField(
            "thread",
            "thing",
            apps.things.addresses.AddressField(default="", max_length=64),
            preserve_default=False,
        ),
        migrations.RunPython(address_pages, migrations.RunPython.noop),
    ]
