from django.db import migrations

from apps.core.ids import new_ulid


def list_trashed_lists(apps, schema_editor):
    Item = apps.get_model("trash", "Item")
    trashed = apps.get_model("lists", "List").objects.filter(trashed_at__isnull=False, staged=False)
    items = [
        Item(
            id=(item_id := new_ulid()),
            batch=item_id,
            type="list",
            key=table.pk,
            thing=f"/list/{table.pk}",
            title=table.title,
            contents=f"{table.row_count:,} row{'s' * (table.row_count != 1)}",
            trashed_at=table.trashed_at,
            trashed_by_id=table.owner_id,
        )
        for table in trashed.defer("fields", "view", "description")
    ]
    Item.objects.bulk_create(items, batch_size=500)


def unlist(apps, schema_editor):
    apps.get_model("trash", "Item").objects.filter(type__in=["list", "row"]).delete()


class Migration(migrations.Migration):
    dependencies = [
        ("lists", "0004_trashed_rows"),
        ("trash", "0001_initial"),
    ]

    operations = [migrations.RunPython(list_trashed_lists, unlist)]
