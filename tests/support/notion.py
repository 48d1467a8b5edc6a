"""Writes databases as Notion exports them."""

import csv
import hashlib
import io
from urllib.parse import quote


def named(title, twin=""):
    """A file's name without its extension. `twin` tells apart pages of one title."""
    return f"{title} {hashlib.md5(f'{title}{twin}'.encode(), usedforsecurity=False).hexdigest()}"


def encoded(path):
    return quote(path, safe="/(),")


def link(database, title, twin=""):
    return f"{title} ({encoded(f'{named(database)}/{named(title, twin)}.md')})"


def table(*rows):
    file = io.StringIO()
    csv.writer(file).writerows(rows)
    return "\ufeff" + file.getvalue()


def database(title, header, *rows, bodies=None, twins=None):
    """Its CSV, and a page for each row. `twins` has one for each row."""
    files = {f"{named(title)}.csv": table(header, *rows)}
    for row, twin in zip(rows, twins or [""] * len(rows), strict=True):
        cells = "".join(f"{label}: {cell}\n" for label, cell in zip(header[1:], row[1:], strict=True) if cell)
        body = (bodies or {}).get(row[0] + twin, "")
        files[f"{named(title)}/{named(row[0], twin)}.md"] = f"# {row[0]}\n\n{cells}\n{body}"
    return files
