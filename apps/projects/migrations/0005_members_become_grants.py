from django.db import migrations, models

from apps.core.ids import new_ulid


def copy_members(apps, schema_editor):
    Grant = apps.get_model("things", "Grant")
    Grant.objects.bulk_create(
        (
            Grant(
                id=new_ulid(),
                thing=f"/project/{each.project_id}",
                user_id=each.user_id,
                role=each.role,
                created_at=each.created_at,
            )
            for each in apps.get_model("projects", "Member").objects.order_by("pk")
        ),
        batch_size=500,
    )


class Migration(migrations.Migration):
    dependencies = [
        ("projects", "0004_invitation_created_by"),
        ("things", "0001_initial"),
    ]

    operations = [
        migrations.AlterField(
            model_name="invitation",
            name="role",
            field=models.CharField(
                choices=[
                    ("owner", "Owner"),
                    ("editor", "Editor"),
                    ("commenter", "Commenter"),
                    ("viewer", "Viewer"),
                ],
                max_length=10,
            ),
        ),
        migrations.RunPython(copy_members),
        migrations.DeleteModel(
            name="Member",
        ),
    ]
