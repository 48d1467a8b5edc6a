import csv
import io

from django.core.files.uploadedfile import SimpleUploadedFile
from openpyxl import Workbook

from apps.lists.importing.reading import Choices, read_table
from apps.lists.literals import Habits
from apps.lists.querying import Selection
from apps.lists.related import columns_for
from apps.lists.view_settings import view_of
from tests.support.people import ok


def column(key, kind="text", *options, **more):
    return {
        "key": key,
        "label": key.title(),
        "type": kind,
        **({"options": list(options)} if options else {}),
        **more,
    }


def folder(person, name="Work", parent=None):
    return ok(person.post("/api/folders", {"name": name, "parentId": parent}), 201)["folder"]["id"]


def upload(person, content, name="table.csv", **options):
    raw = content.encode() if isinstance(content, str) else content
    return person.client.post("/api/lists/import", {"file": SimpleUploadedFile(name, raw), **options})


def read(content, **choices):
    """A file's rows, and its warnings as one text."""
    table = read_table(content.encode() if isinstance(content, str) else content, Choices(**choices))
    return list(table.rows()), " ".join(table.grid.notes)


def workbook(*sheets, change=lambda book: None):
    book, file = Workbook(), io.BytesIO()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"Sheet {number + 1}") if number else book.active
        for row in rows:
            sheet.append(row)
    change(book)
    book.save(file)
    return file.getvalue()


def visitors_rows(stored, view_id):
    return Selection(None, stored, columns_for(None, stored), view_of(stored, view_id), Habits()).rows()


class Table:
    """A list, as one person uses it."""

    def __init__(self, person, *columns, rows=(), id=None, **fields):
        body = {"title": "Things", **({"schema": {"fields": columns}} if columns else {}), **fields}
        self.person, self.id = person, id or ok(person.post("/api/lists", body), 201)["data"]["id"]
        self.url = f"/api/lists/{self.id}"
        if rows:
            ok(person.post(f"{self.url}/data", {"bulk": True, "data": list(rows)}), 201)

    @classmethod
    def imported(cls, person, *file, **options):
        reply = ok(upload(person, *file, **options), 201)
        table = cls(person, id=reply["data"]["id"])
        table.warnings = " ".join(reply["warnings"])
        return table

    def read(self):
        return ok(self.person.get(self.url))["data"]

    def types(self):
        return {field["key"]: field["type"] for field in self.read()["schema"]["fields"]}

    def add(self, data, **options):
        return self.person.post(f"{self.url}/data", {"data": data, **options})

    def rows(self, query=""):
        return ok(self.person.get(f"{self.url}/data?{query}"))["rows"]

    def cells(self, query=""):
        return [row["rowData"] for row in self.rows(query)]

    def values(self, key, query=""):
        return [cells.get(key) for cells in self.cells(query)]

    def reshape(self, *columns, **options):
        return self.person.put(self.url, {"schema": {"fields": columns}, **options})

    def add_view(self, **settings):
        return ok(self.person.post(f"{self.url}/views", settings), 201)["data"]

    def change_view(self, view_id, **settings):
        return self.person.patch(f"{self.url}/views/{view_id}", settings)

    def views(self):
        return ok(self.person.get(f"{self.url}/views"))["views"]

    def export(self, query=""):
        return self.person.get(f"{self.url}/export?{query}").getvalue()

    def exported_rows(self, query=""):
        return list(csv.reader(io.StringIO(self.export(query).decode("utf-8-sig"), newline="")))
