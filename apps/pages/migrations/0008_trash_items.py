from django.db import migrations
from django.db.models import F

from apps.core.ids import new_ulid


def list_trashed_pages(apps, schema_editor):
    Item = apps.get_model("trash", "Item")
    chosen = apps.get_model("pages", "Page").objects.filter(trashed_at__isnull=False, trashed_with=F("id"))
    items = [
        Item(id=new_ulid(), type="page", key=pk, thing=f"/page/{pk}", title=title, trashed_at=at)
        for pk, title, at in chosen.values_list("pk", "title", "trashed_at")
    ]
    for item in items:
        item.batch = item.id
    Item.objects.bulk_create(items, batch_size=500)


def unlist_pages(apps, schema_editor):
    apps.get_model("trash", "Item").objects.filter(type="page").delete()


class Migration(migrations.Migration):
    dependencies = [
        ("pages", "0007_marks_on_things"),
        ("trash", "0001_initial"),
    ]

    operations = [migrations.RunPython(list_trashed_pages, unlist_pages)]
