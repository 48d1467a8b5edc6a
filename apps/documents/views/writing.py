from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.core.screens import screen
from apps.core.trees import open_rows
from apps.documents.access import document_in
from apps.documents.outline import Outline
from apps.documents.views.common import ROWS_PER_LEVEL, binder_parts, preview, room, version_asked


@screen
def project_list(request: HttpRequest) -> HttpResponse:
    return render(request, "projects/list.html")


@screen
def folder_screen(request: HttpRequest, project_id: str, id: str | None = None) -> HttpResponse:
    """Without an id, the project's own screen."""
    version = version_asked(request, project_id)
    outline = Outline(version.tree_id)
    folder = outline.branch(id)
    context: dict[str, object] = {
        "folder": folder,
        "children": Paginator(folder.children(), ROWS_PER_LEVEL).get_page(request.GET.get("page")),
    }
    context |= {"current_id": folder.uuid, **room(request, version, outline, folder.parent)}
    return render(request, "projects/folder.html", context)


@screen
def document_screen(request: HttpRequest, project_id: str, id: str) -> HttpResponse:
    version = version_asked(request, project_id)
    document, outline = document_in(version, id), Outline(version.tree_id)
    context = {
        "document": document,
        "current_id": document.uuid,
        **room(request, version, outline, document.parent),
    }
    if version == context["versions"][-1]:  # A document's address leads to no other draft.
        context["open_thing"] = f"/document/{document.uuid}"
    # An old draft opens for reading, so that nobody writes in it by mistake.
    context["reading"] = not context["may_edit"] or version != context["versions"][-1]
    if not (context["may_edit"] and request.headers.get("X-Has-Editor")):
        context["html"] = preview(version, document, outline) if context["reading"] else ""
        context["editor_data"] = {
            "content": document.text.content,
            "revision": document.clock,
            "format": document.format,
        }
    return render(request, "projects/document.html", context)


@screen
def binder_rows(request: HttpRequest, project_id: str) -> HttpResponse:
    version, start = version_asked(request, project_id), request.GET.get("start", "")
    folder = Outline(version.tree_id).branch(request.GET.get("parent"))
    parts = binder_parts(folder, open_rows(request, "binder"), int(start[:9]) if start.isdecimal() else 0)
    return render(request, "projects/binder_rows.html", {**room(request, version), "binder": list(parts)})
