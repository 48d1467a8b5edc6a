from django.db import migrations

from apps.core.ids import new_ulid


def copy_grants(apps, schema_editor):
    Grant = apps.get_model("things", "Grant")
    Grant.objects.bulk_create(
        (
            Grant(
                id=new_ulid(),
                thing=f"/root/{each.root_id}",
                user_id=each.user_id,
                role="viewer" if each.read_only else "editor",
            )
            for each in apps.get_model("filetasks", "RootGrant").objects.order_by("pk")
        ),
        batch_size=500,
    )


def copy_back(apps, schema_editor):
    RootGrant = apps.get_model("filetasks", "RootGrant")
    grants = apps.get_model("things", "Grant").objects.filter(thing__startswith="/root/", user__isnull=False)
    for grant in grants:
        RootGrant.objects.create(
            root_id=grant.thing.removeprefix("/root/"),
            user_id=grant.user_id,
            read_only=grant.role in ("viewer", "commenter"),
        )
    grants.delete()


class Migration(migrations.Migration):
    dependencies = [("filetasks", "0003_tasks_are_jobs"), ("things", "0001_initial")]

    operations = [migrations.RunPython(copy_grants, copy_back)]
