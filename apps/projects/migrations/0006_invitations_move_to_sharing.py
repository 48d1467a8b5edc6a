from django.db import migrations

CARRIED = ("email", "role", "token", "created_by_id", "created_at", "expires_at")


def copy_invitations(apps, schema_editor):
    """Their ids were numbers that no route showed, so they get new ones."""
    Invitation = apps.get_model("sharing", "Invitation")
    rows = apps.get_model("projects", "Invitation").objects.order_by("pk").values("project_id", *CARRIED)
    Invitation.objects.bulk_create(
        (Invitation(thing=f"/project/{row.pop('project_id')}", **row) for row in rows), batch_size=500
    )


class Migration(migrations.Migration):
    dependencies = [("projects", "0005_members_become_grants"), ("sharing", "0001_initial")]

    operations = [migrations.RunPython(copy_invitations), migrations.DeleteModel(name="Invitation")]
