from django.db import migrations

from apps.core.ids import new_ulid


def grant_owners(apps, schema_editor):
    Grant = apps.get_model("things", "Grant")
    lists = apps.get_model("lists", "List").objects.filter(staged=False).order_by("pk")
    Grant.objects.bulk_create(
        (
            Grant(id=new_ulid(), thing=f"/list/{pk}", user_id=owner_id, role="owner", created_at=created_at)
            for pk, owner_id, created_at in lists.values_list("pk", "owner", "created_at")
        ),
        batch_size=500,
        ignore_conflicts=True,
    )


def hold_attachments(apps, schema_editor):
    """Only its owner could open a list, so nobody can read more than before."""
    ListAttachment = apps.get_model("lists", "ListAttachment")
    owners = dict(apps.get_model("lists", "List").objects.values_list("pk", "owner"))
    personal = apps.get_model("attachments", "PersonalLink").objects.filter(kind="list")
    ListAttachment.objects.bulk_create(
        (
            ListAttachment(list_id=link.key, attachment_id=link.attachment_id)
            for link in personal
            if owners.get(link.key) == link.user_id
        ),
        batch_size=500,
    )
    personal.delete()


class Migration(migrations.Migration):
    dependencies = [
        ("lists", "0002_sharing"),
        ("things", "0001_initial"),
    ]

    operations = [
        migrations.RunPython(grant_owners, migrations.RunPython.noop),
        migrations.RunPython(hold_attachments, migrations.RunPython.noop),
    ]
