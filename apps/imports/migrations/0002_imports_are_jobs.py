from uuid import uuid4

from django.db import migrations, models
from django.db.models import F


def keep_leases(apps, schema_editor):
    """`attempts` counted every run. `attempt` leaves out the last, until another run takes over from it."""
    held = apps.get_model("imports", "Import").objects.exclude(old_holder="").filter(attempt__gt=0)
    held.filter(finished_at=None).update(attempt=F("attempt") - 1, holder=uuid4())
    held.exclude(finished_at=None).update(attempt=F("attempt") - 1)
    # PostgreSQL alters no table that has checks pending.
    schema_editor.connection.check_constraints(["imports_import"])


class Migration(migrations.Migration):
    dependencies = [("imports", "0001_initial")]

    operations = [
        migrations.RemoveIndex("import", "import_overdue"),
        migrations.AlterField(
            "import",
            "status",
            models.CharField(
                choices=[
                    ("queued", "Queued"),
                    ("running", "Running"),
                    ("cancelling", "Cancelling"),
                    ("cancelled", "Cancelled"),
                    ("completed", "Completed"),
                    ("failed", "Failed"),
                ],
                db_index=True,
                default="queued",
                max_length=10,
            ),
        ),
        migrations.AddField("import", "started_at", models.DateTimeField(null=True)),
        migrations.RenameField("import", "attempts", "attempt"),
        migrations.AlterField("import", "attempt", models.PositiveIntegerField(default=0)),
        migrations.RenameField("import", "holder", "old_holder"),
        migrations.AddField("import", "holder", models.UUIDField(null=True)),
        migrations.RunPython(keep_leases, migrations.RunPython.noop),
        migrations.RemoveField("import", "old_holder"),
    ]
