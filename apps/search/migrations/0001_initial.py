from django.db import migrations, models

SQLITE = [
    """CREATE VIRTUAL TABLE search_terms USING fts5(terms, content=search_entry, content_rowid=id,
    detail=none, columnsize=0, tokenize="ascii tokenchars '@=~^#!&+'")""",
    """CREATE TRIGGER search_entry_added AFTER INSERT ON search_entry BEGIN
    INSERT INTO search_terms (rowid, terms) VALUES (new.id, new.terms); END""",
    """CREATE TRIGGER search_entry_removed AFTER DELETE ON search_entry BEGIN
    INSERT INTO search_terms (search_terms, rowid, terms) VALUES ('delete', old.id, old.terms); END""",
    """CREATE TRIGGER search_entry_changed AFTER UPDATE OF terms ON search_entry BEGIN
    INSERT INTO search_terms (search_terms, rowid, terms) VALUES ('delete', old.id, old.terms);
    INSERT INTO search_terms (rowid, terms) VALUES (new.id, new.terms); END""",
]
POSTGRESQL = [
    """ALTER TABLE search_entry ADD COLUMN vector tsvector
    GENERATED ALWAYS AS (array_to_tsvector(string_to_array(terms, ' '))) STORED""",
    "CREATE INDEX search_terms ON search_entry USING gin (vector) WITH (gin_pending_list_limit = 256)",
]


def add_engine(apps, schema_editor):
    for statement in SQLITE if schema_editor.connection.vendor == "sqlite" else POSTGRESQL:
        schema_editor.execute(statement, None)


def remove_engine(apps, schema_editor):
    if schema_editor.connection.vendor == "sqlite":
        schema_editor.execute("DROP TABLE search_terms")


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Build",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("format", models.PositiveIntegerField()),
            ],
        ),
        migrations.CreateModel(
            name="Entry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("scope", models.CharField(max_length=64)),
                ("key", models.TextField()),
                ("hidden", models.BooleanField(default=False)),
                ("digest", models.CharField(max_length=32)),
                ("title", models.TextField()),
                ("terms", models.TextField()),
                ("text", models.TextField()),
            ],
            options={
                "verbose_name_plural": "entries",
                "constraints": [models.UniqueConstraint(fields=("scope", "key"), name="one_entry_per_thing")],
            },
        ),
        migrations.RunPython(add_engine, remove_engine),
    ]
