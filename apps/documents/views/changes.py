"""A document's history, and two drafts side by side."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.safestring import mark_safe

from apps.core.screens import screen
from apps.documents.access import document_in, history_of, revision_in
from apps.documents.models import Revision
from apps.documents.services.history import words_in
from apps.documents.services.versions import Side, compare
from apps.documents.views.common import room, version_asked
from apps.history.finding import versions_with
from apps.history.screens import VIEWS
from apps.projects.access import version_of
from apps.richtext.diff import marked_line_changes
from apps.richtext.to_html import to_html

ROWS = 100


def _diff(old: Revision | None, new: Revision | None) -> str:
    before, after = (text.frontmatter + text.content if text else "" for text in (old, new))
    return mark_safe(to_html(marked_line_changes(before, after)))


@screen
def history_screen(request: HttpRequest, project_id: str, id: str) -> HttpResponse:
    version = version_asked(request, project_id)
    document = document_in(version, id)
    history = history_of(version, document)
    listed = history.select_related("created_by").defer("content", "frontmatter", "metadata")
    if found := versions_with(request.GET, history, words_in):
        listed = listed.filter(pk__in=found.ids)
    wanted = request.GET.get("revision") or (str(found.ids[0]) if found and found.ids else "")
    chosen = revision_in(version, document, wanted) if wanted else document.text
    usual = "since" if found or chosen.kept_for else "before"  # That one marks the words that have gone.
    view = asked if (asked := request.GET.get("view")) in VIEWS else usual
    old = history.filter(clock__lt=chosen.clock).first() if view == "before" else chosen
    context = {
        "document": document,
        "rows": Paginator(listed, ROWS).get_page(request.GET.get("page")),
        "found": found,
        "q": request.GET["q"] if found else "",
        "chosen": chosen,
        "views": VIEWS,
        "view": view,
        "html": _diff(old, document.text if view == "since" else chosen),
    }
    return render(request, "projects/history.html", context | room(request, version))


@screen
def compare_screen(request: HttpRequest, project_id: str) -> HttpResponse:
    version = version_asked(request, project_id)
    context = room(request, version)
    others = [other for other in context["versions"] if other != version]
    usual = next(
        (other for other in reversed(others) if other.number < version.number),
        others[0] if others else version,
    )
    other = version_of(version.project, request.GET.get("with") or usual.number)
    before, after = sorted((version, other), key=lambda each: each.number)
    differences = compare(before, after)
    rows = Paginator(differences, ROWS).get_page(request.GET.get("page"))
    wanted = (each for each in differences if str(each.latest.id) == request.GET.get("document"))
    context |= {"others": others, "other": other, "before": before, "after": after, "rows": rows}
    if chosen := next(wanted, next(iter(rows), None)):
        context |= {"chosen": chosen, "html": _diff(_text(chosen.before), _text(chosen.after))}
    return render(request, "projects/compare.html", context)


def _text(side: Side | None) -> Revision | None:
    return Revision.objects.defer("original").filter(pk=side.revision_id).first() if side else None
