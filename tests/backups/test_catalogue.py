from django.apps import apps

from apps.backups.format.catalogue import LEFT_OUT, TABLES
from apps.backups.format.columns import Author, Label, LabelRef, Me, Ref, Value
from tests.support.backups import backup
from tests.support.people import ok


def test_every_model_is_backed_up_or_listed_as_left_out():
    carried = {table.model for table in TABLES.values()}
    listed = {
        model for model in apps.get_models() if {model._meta.label, model._meta.app_label} & set(LEFT_OUT)
    }
    assert set(apps.get_models()) - carried - listed == set()
    assert carried & listed == set()


def test_every_field_is_listed():
    for table in TABLES.values():
        meta = table.model._meta
        assert set(table.columns) == {field.attname for field in (*meta.fields, *meta.many_to_many)}, (
            table.name
        )


def test_no_file_can_name_a_row_outside_itself():
    for place, table in enumerate(TABLES.values()):
        for attname, column in table.columns.items():
            field = table.fields[attname]
            if isinstance(column, Ref | LabelRef):
                assert TABLES[column.table].model is field.related_model
                assert list(TABLES).index(column.table) <= place
                assert isinstance(TABLES[column.table].columns["id"], Label) == isinstance(column, LabelRef)
            elif field.is_relation and isinstance(column, Value | Me):
                assert isinstance(column, Me) or (isinstance(column, Author) and field.null), field


def test_the_account_that_the_tests_use_fills_every_table(owner, made):
    ok(owner.post("/api/shares", {"thing": f"/list/{made.table.id}"}))
    file = backup(owner)
    assert list(file) == ["version", "exportedAt", "data", "stats"]
    assert file["stats"] == {name: len(rows) for name, rows in file["data"].items()}
    assert [name for name, count in file["stats"].items() if not count] == []
