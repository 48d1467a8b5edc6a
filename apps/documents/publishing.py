"""What a project's public link shows: the manuscript of its highest draft."""

import contextlib
import hashlib
from dataclasses import dataclass, field

from django.conf import settings
from django.core.cache import cache
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.safestring import mark_safe

from apps.attachments.models import Attachment
from apps.attachments.references import referenced_ids
from apps.core.errors import Invalid, NotFound
from apps.core.reading.frontmatter import split_frontmatter
from apps.documents.markdown.links import Links
from apps.documents.markdown.rendering import Renderer
from apps.documents.models import Asset, Format
from apps.documents.outline import Leaf
from apps.documents.transfer.compiling import Manuscript, anchor_of
from apps.links.kinds import Linkable, Visit
from apps.links.models import Link
from apps.projects.access import version_of
from apps.projects.kinds import ProjectKind
from apps.projects.models import Project
from apps.richtext.document import Node

REMEMBERED_SECONDS = 3600


def _within_manuscript(document: Leaf, fragment: str) -> str:
    return anchor_of(document, fragment) if document.format == Format.MARKDOWN else ""


@dataclass(frozen=True, kw_only=True)
class _ForVisitors(Renderer):
    """Serves the draft's pictures through the link, and leads to nothing else on this server."""

    link: Link
    #: The ids of the pictures that the draft holds, and of those that its text has shown so far.
    held: set[str]
    shown: set[str] = field(default_factory=set)
    page_url: str | None = None

    def read(self, markdown: str) -> Node:
        """Imported frontmatter is stored apart, but what was typed is still in the text."""
        with contextlib.suppress(Invalid):  # Then it is not frontmatter.
            markdown = split_frontmatter(markdown).body
        return super().read(markdown)

    def address(self, url: str, *, is_picture: bool) -> str:
        if is_picture and (pictures := self.held & referenced_ids(url)):
            self.shown.add(min(pictures))
            return self.link.attachments_path + min(pictures)
        is_ours = f"{url}/".startswith(f"{settings.PUBLIC_URL}/") or (url[0] == "/" and url[:2] != "//")
        return "" if is_ours else url


class _Reading:
    def __init__(self, visit: Visit) -> None:
        self.link, version = visit.link, version_of(visit.subject, None)
        self.manuscript = Manuscript(version, None, headings=True)
        assets = Asset.objects.filter(tree=version.tree_id, attachment__content_type__startswith="image/")
        self.assets = list(assets.order_by("path").values_list("path", "attachment"))

    def html(self) -> tuple[str, set[str]]:
        """With the ids of the pictures in it."""
        links = Links(self.manuscript.version.tree_id, self.manuscript.outline)
        renderer = _ForVisitors(links, _within_manuscript, link=self.link, held={pk for _, pk in self.assets})
        html = self.manuscript.sections(renderer)
        cache.set(self._state(), renderer.shown, REMEMBERED_SECONDS)
        return html, renderer.shown

    def pictures(self) -> set[str]:
        """Remembered, or each picture would cost a whole manuscript."""
        remembered = cache.get(self._state())
        return self.html()[1] if remembered is None else remembered

    def _state(self) -> str:
        state = (self.link.pk, self.manuscript.outline.documents(), self.assets)
        return f"manuscript-pictures:{hashlib.sha256(repr(state).encode()).hexdigest()}"


class ProjectWithManuscript(ProjectKind, Linkable):
    """The kind is completed here, because `projects` knows nothing of documents."""

    def link_titles(self, keys: list[str]) -> dict[str, str]:
        return {str(pk): name for pk, name in Project.objects.filter(pk__in=keys).values_list("pk", "name")}

    def link_summary(self, key: str) -> str:
        return (
            "Visitors read every Markdown document of the latest draft as one manuscript, with its pictures, "
            "but no frontmatter, private notes, comments or history."
        )

    def published(self, link: Link) -> Project | None:
        return Project.objects.filter(pk=link.key, trashed_at=None).first()

    def visitor_screen(self, request: HttpRequest, visit: Visit) -> HttpResponse:
        html, _ = _Reading(visit).html()
        return render(request, "projects/share.html", {"title": visit.subject.name, "html": mark_safe(html)})

    def visitor_attachment(self, visit: Visit, attachment_id: str) -> Attachment:
        if attachment_id not in _Reading(visit).pictures():
            raise NotFound("Attachment not found")
        return Attachment.objects.get(pk=attachment_id)
