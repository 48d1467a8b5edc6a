from django.db import migrations

CARRIED = ("id", "email", "role", "token", "created_by_id", "created_at", "expires_at")


def copy_invitations(apps, schema_editor):
    Invitation = apps.get_model("sharing", "Invitation")
    rows = apps.get_model("workspaces", "Invitation").objects.values("workspace_id", *CARRIED)
    Invitation.objects.bulk_create(
        (Invitation(thing=f"/workspace/{row.pop('workspace_id')}", **row) for row in rows), batch_size=500
    )


class Migration(migrations.Migration):
    dependencies = [("workspaces", "0003_groups"), ("sharing", "0001_initial")]

    operations = [migrations.RunPython(copy_invitations), migrations.DeleteModel(name="Invitation")]
