"""The file in an export that carries what names and Markdown cannot. docs/page-import.md has its format."""

from dataclasses import dataclass, field
from typing import Any

from rest_framework import serializers

from apps.core import jsontext
from apps.core.api.fields import CamelCase, Flag, Object, OptionalText, Text, Whole
from apps.core.errors import Invalid
from apps.pages.api.fields import Cover, Title

NAME = ".scrivenry-pages.json"
FORMAT = 1
LARGEST = 128 * 2**20
#: The title of a link that stands for a page mention.
MENTION = "Page"


class _Tag(serializers.Serializer):
    name = Text(max_length=100)
    color = serializers.RegexField(r"\A#[0-9a-fA-F]{3,8}\Z")


class _Page(CamelCase):
    file = Text(trim_whitespace=False)
    sha256 = Text()
    body_at = Whole(min_value=0)
    title = Title()
    icon = OptionalText(max_length=64)
    cover = Cover()
    cover_file = OptionalText()
    is_template = Flag()
    full_width = Flag(default=False)
    properties = Object()
    tags = _Tag(many=True)


class _Manifest(serializers.Serializer):
    format = Whole(min_value=FORMAT, max_value=FORMAT)
    pages = _Page(many=True)
    files = serializers.DictField(child=Text(max_length=255))


@dataclass
class Manifest:
    #: By path in the zip, in the order of the tree.
    pages: dict[str, dict[str, Any]] = field(default_factory=dict)
    #: Each attachment's true name, by its path in the zip.
    files: dict[str, str] = field(default_factory=dict)
    folders: list[str] = field(default_factory=list)

    def add(self, raw: bytes, prefix: str) -> None:
        """In an export that was unpacked and zipped again, a manifest speaks for the folder that it is in."""
        given = _Manifest(data=jsontext.parse(raw))
        if not given.is_valid():
            raise Invalid("it is damaged, or from a newer Scrivenry")
        for page in given.validated_data["pages"]:
            self.pages[prefix + page["file"]] = page
        self.files |= {prefix + path: name for path, name in given.validated_data["files"].items()}
        self.folders.append(prefix.removesuffix("/"))
