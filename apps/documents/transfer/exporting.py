"""A version as a zip that imports back to the same tree."""

import hashlib
import posixpath
import shutil
import zipfile
from typing import IO, Any

from django.db.models import Value
from django.db.models.functions import Concat

from apps.attachments.services import open_attachment
from apps.core import jsontext
from apps.core.downloads import safe_filename
from apps.core.errors import Conflict
from apps.core.reading.zips import CLUTTER
from apps.documents.attaching import HELD
from apps.documents.models import Asset, Document, Format
from apps.documents.transfer import manifest
from apps.folders.access import folder_paths
from apps.projects.models import Version


class _Names:
    """Gives each thing a path that is legal and distinct on any system, even one that ignores case."""

    def __init__(self) -> None:
        self.folders = {"": ""}
        self.used = {manifest.NAME}

    def folder(self, path: str) -> str:
        if path not in self.folders:
            self.folders[path] = self.file(path, "") + "/"
        return self.folders[path]

    def file(self, path: str, extension: str) -> str:
        parent, name = posixpath.split(path)
        # A name may begin with a dot, or have one before its extension, which `safe_filename` strips.
        stem = (
            safe_filename(f"x{name}x")[1:].removesuffix("x") if extension else safe_filename(f"x{name}")[1:]
        )
        if not stem or stem in CLUTTER or stem.startswith("._") or safe_filename(stem).startswith(f"_{stem}"):
            stem = f"_{stem}"
        base = self.folder(parent) + stem
        chosen, number = base + extension, 1
        while chosen.casefold() in self.used:
            chosen = f"{base} ({(number := number + 1)}){extension}"
        self.used.add(chosen.casefold())
        return chosen


def export_zip(version: Version, file: IO[bytes]) -> None:
    names, paths = _Names(), folder_paths(version.tree_id)
    folders = sorted(path.removesuffix("/") for path in paths.values() if path)
    files: dict[str, dict[str, Any]] = {}
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for folder in folders:
            archive.mkdir(names.folder(folder), 0o755)
        for document in (
            Document.objects.filter(tree=version.tree_id).select_related("text").order_by("name").iterator(20)
        ):
            text, path = document.text, paths.get(document.parent, "") + document.name
            name = names.file(path, ".json" if text.format == Format.JSON else document.extension or ".md")
            content = bytes(text.original) if text.original else (text.frontmatter + text.content).encode()
            exact = {"sha256": hashlib.sha256(content).hexdigest(), "body_at": len(text.frontmatter)}
            files[name] = {"path": path, "kind": text.format, **({} if text.original else exact)}
            archive.writestr(_info(name, document), content, zipfile.ZIP_DEFLATED)
        assets = Asset.objects.filter(tree=version.tree_id).exclude(path=Concat(Value(HELD), "attachment"))
        for asset in assets.select_related("attachment").order_by("path"):
            name = names.file(*posixpath.splitext(asset.path))
            files[name] = {"path": asset.path, "kind": "attachment"}
            with open_attachment(asset.attachment) as source, archive.open(name, "w") as target:
                shutil.copyfileobj(source, target)
        archive.writestr(
            manifest.NAME, jsontext.dumps({"format": manifest.FORMAT, "folders": folders, "files": files})
        )
    if not Version.objects.filter(pk=version.pk, tree=version.tree_id).exists():
        raise Conflict("the version was replaced or deleted during the export: try again")


def _info(name: str, document: Document) -> zipfile.ZipInfo:
    info = zipfile.ZipInfo(name, document.updated_at.timetuple()[:6])
    info.external_attr = 0o644 << 16
    return info
