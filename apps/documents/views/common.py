"""What the writing room's screens share."""

import posixpath
from collections.abc import Iterator
from html import escape
from typing import Any
from uuid import UUID

from django.http import HttpRequest
from django.utils.safestring import mark_safe

from apps.accounts.access import actor_of
from apps.core.roles import Role
from apps.core.trees import open_rows
from apps.documents.markdown.links import Links
from apps.documents.markdown.rendering import Renderer
from apps.documents.models import Document, Format
from apps.documents.outline import Branch, Outline
from apps.folders.access import path_of
from apps.folders.models import ROOT
from apps.projects.access import access_project, role_in, version_of
from apps.projects.models import Version
from apps.richtext.anchors import element_id

ROWS_PER_LEVEL = 200


def version_asked(request: HttpRequest, project_id: str) -> Version:
    return version_of(access_project(actor_of(request), project_id), request.GET.get("version"))


def room(
    request: HttpRequest, version: Version, outline: Outline | None = None, inside: UUID = ROOT
) -> dict[str, Any]:
    """The context for a screen. With an outline it has a binder, opened down to the folder `inside`."""
    role = role_in(actor_of(request), version.project)
    context = {
        "project": version.project,
        "version": version,
        "versions": list(version.project.versions.all()),
        "base": f"/project/{version.project_id}",
        "may_edit": role in (Role.OWNER, Role.EDITOR),
        "owns": role == Role.OWNER,
    }
    if outline:
        above: list[Branch] = []
        while inside != ROOT and inside in outline.branches:
            above.insert(0, outline.branches[inside])
            inside = above[0].parent
        open_ids = open_rows(request, "binder") | {str(branch.uuid) for branch in above}
        context |= {"top": outline.top, "above": above}
        context["binder"] = list(binder_parts(outline.top, open_ids))
    return context


def binder_parts(branch: Branch, open_ids: set[str], start: int = 0) -> Iterator[tuple[str, Any, Any]]:
    """For the template: what to draw, the row, and whether it is open or where the next rows start."""
    children = branch.children()
    for child in children[start : start + ROWS_PER_LEVEL]:
        if isinstance(child, Branch):
            yield "folder", child, str(child.uuid) in open_ids
            yield from binder_parts(child, open_ids) if str(child.uuid) in open_ids else ()
            yield "end", child, None
        else:
            yield "document", child, None
    if len(children) > start + ROWS_PER_LEVEL:
        yield "more", branch, start + ROWS_PER_LEVEL


def preview(version: Version, document: Document, outline: Outline | None = None) -> str:
    if document.format == Format.JSON:
        return mark_safe(f'<pre><code class="language-json">{escape(document.text.content)}</code></pre>')
    renderer = Renderer(
        Links(version.tree_id, outline),
        lambda leaf, fragment: (
            f"/project/{version.project_id}/document/{leaf.uuid}?version={version.number}"
            + (fragment and f"#{element_id(fragment)}")
        ),
        shows_private_notes=True,
    )
    return mark_safe(renderer.html(document.text.content, posixpath.dirname(path_of(document))))
