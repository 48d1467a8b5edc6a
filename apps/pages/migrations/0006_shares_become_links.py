from django.db import migrations

# The id and the token go into the cookie that unlocks a link, so both must stay as they are.
KEPT = "id, token, allow_editing, expires_at, password_hash, created_by_id, created_at"


class Migration(migrations.Migration):
    dependencies = [("pages", "0005_inheritance"), ("links", "0001_initial")]

    operations = [
        migrations.RunSQL(
            f"INSERT INTO links_link (thing, {KEPT}) SELECT '/page/' || page_id, {KEPT} FROM pages_share",
            [
                f"INSERT INTO pages_share (page_id, {KEPT}) "
                f"SELECT substr(thing, 7), {KEPT} FROM links_link WHERE substr(thing, 1, 6) = '/page/'",
                "DELETE FROM links_link",
            ],
        ),
        migrations.DeleteModel(name="Share"),
    ]
