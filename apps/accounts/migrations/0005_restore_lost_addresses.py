from django.db import migrations
from django.utils import timezone


def restore(apps, schema_editor):
    """An account whose unconfirmed address was being changed has none. It gets the one that it asked for."""
    users, addresses = (
        apps.get_model("accounts", "User").objects,
        apps.get_model("account", "EmailAddress").objects,
    )
    for address in addresses.filter(user__email="").order_by("-pk")[:1]:
        if not users.filter(email=address.email).exists():
            users.filter(pk=address.user_id).update(email=address.email, email_changed_at=timezone.now())
            addresses.filter(user=address.user_id).update(primary=False)
            addresses.filter(pk=address.pk).update(primary=True)


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0004_email_changed_at"),
        ("account", "0009_emailaddress_unique_primary_email"),
    ]

    operations = [migrations.RunPython(restore, migrations.RunPython.noop)]
