import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import apps.core.ids
import apps.things.addresses


class Migration(migrations.Migration):
    dependencies = [
        ("attachments", "0002_personal_links"),
        ("comments", "0002_threads_on_things"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Following",
            fields=[
                (
                    "id",
                    models.CharField(
                        default=apps.core.ids.new_ulid,
                        editable=False,
                        max_length=26,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                ("thing", apps.things.addresses.AddressField(max_length=64)),
                ("follows", models.BooleanField()),
            ],
        ),
        migrations.CreateModel(
            name="ThreadAttachment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
            ],
        ),
        migrations.AlterModelOptions(
            name="thread",
            options={"base_manager_name": "objects"},
        ),
        migrations.RemoveField(
            model_name="thread",
            name="page",
        ),
        migrations.AddIndex(
            model_name="thread",
            index=models.Index(fields=["thing", "resolved_at"], name="threads_of_thing"),
        ),
        migrations.AddField(
            model_name="following",
            name="user",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="threadattachment",
            name="attachment",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="attachments.attachment"
            ),
        ),
        migrations.AddField(
            model_name="threadattachment",
            name="thread",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="comments.thread",
            ),
        ),
        migrations.AddConstraint(
            model_name="following",
            constraint=models.UniqueConstraint(fields=("thing", "user"), name="one_following_per_person"),
        ),
        migrations.AddConstraint(
            model_name="threadattachment",
            constraint=models.UniqueConstraint(fields=("thread", "attachment"), name="one_link_per_thread"),
        ),
    ]
