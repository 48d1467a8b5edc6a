"""The file in an export that carries what names and Markdown cannot. docs/import.md has its format."""

import posixpath
from dataclasses import dataclass, field
from typing import Any

from apps.core import jsontext
from apps.core.errors import Invalid
from apps.core.reading.zips import Archive

NAME = ".scrivenry.json"
FORMAT = 1
LARGEST = 64 * 2**20
KINDS = ("markdown", "json", "attachment")


@dataclass
class Manifest:
    folders: list[str] = field(default_factory=list)
    #: By path in the zip: its true `path`, its `kind`, and for a text maybe `sha256` and `body_at`.
    files: dict[str, dict[str, Any]] = field(default_factory=dict)


def is_manifest(path: str) -> bool:
    return posixpath.basename(path) == NAME


def read_manifests(archive: Archive) -> Manifest:
    """In an export that was unpacked and zipped again, the manifest speaks for the folder that it is in."""
    whole = Manifest()
    for entry in archive.entries:
        if is_manifest(entry.path):
            try:
                folders, files = _checked(jsontext.parse(archive.read(entry, LARGEST)))
            except Invalid as error:
                raise Invalid(f"its manifest {entry.path} cannot be read: {error.message}") from error
            prefix = entry.path.removesuffix(NAME)
            whole.folders += [prefix + folder for folder in folders]
            whole.files |= {
                prefix + name: {**facts, "path": prefix + facts["path"]} for name, facts in files.items()
            }
    return whole


def _checked(data: Any) -> tuple[list[str], dict[str, dict[str, Any]]]:
    match data:
        case {"format": int(number), "folders": list(folders), "files": dict(files)} if number == FORMAT:
            if all(isinstance(folder, str) for folder in folders) and all(
                map(_describes_a_file, files.values())
            ):
                return folders, files
    raise Invalid("it is damaged, or from a newer Scrivenry")


def _describes_a_file(facts: Any) -> bool:
    return (
        isinstance(facts, dict)
        and isinstance(facts.get("path"), str)
        and facts.get("kind") in KINDS
        and isinstance(facts.get("body_at", 0), int)
    )
