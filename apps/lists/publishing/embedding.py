"""A view in a public page: whether its visitors get it, and what its publisher is told if they do not."""

from collections.abc import Iterable

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from apps.accounts.models import User
from apps.core.ids import is_ulid
from apps.core.templatetags.ui import counted
from apps.links import access
from apps.links.kinds import Visit
from apps.links.screens import PAGE_SIZE
from apps.lists.publishing.layouts import Screen
from apps.lists.publishing.sharing import SharedView
from apps.lists.view_settings import closed_to_visitors
from apps.things.access import role_of


def _visit(list_id: str, view_id: str, publisher: User | None) -> Visit | str:
    """What a public page shows of a view, or else why it shows nothing.

    Anyone can put any view's id in a page. So a publisher who cannot open the list shows nothing of it, and
    one who is not told its link shows the first rows without it.
    """
    if not (publisher and is_ulid(list_id) and is_ulid(view_id) and role_of(publisher, f"/list/{list_id}")):
        return "whoever made this page’s link cannot open the list"
    link = access.link_to(f"/list/{list_id}" if view_id == list_id else f"/view/{view_id}")
    if not link:
        return "it has no public link of its own"
    if link.has_password or link.expired:
        return "its link has expired" if link.expired else "its link has a password"
    visit = access.visit_by(link)
    if not visit or visit.subject.table.pk != list_id:
        return "its link does not work now"
    if link.is_form and access.is_withheld(link, publisher, read_only=False):
        return "only an owner of the list can publish its form in a page"
    return visit


def shared_view_html(list_id: str, view_id: str, publisher: User | None) -> SafeString | None:
    """For a public page that `publisher` has shared. None unless the view's own link is open to all."""
    visit = _visit(list_id, view_id, publisher)
    if isinstance(visit, str) or not publisher:
        return None
    link, shared = visit.link, visit.subject
    if link.is_form:
        context = {"title": shared.view["form"].get("title") or shared.table.title, "link": link}
        return render_to_string("lists/shared/embedded.html", context)
    told = None if access.is_withheld(link, publisher, read_only=False) else link
    title = shared.table.title if shared.is_first else f"{shared.table.title}: {shared.view['name']}"
    context = {"title": title, "link": told, **Screen(shared, told, PAGE_SIZE).context()}
    return render_to_string("lists/shared/embedded.html", context)


def views_in_public(views: Iterable[tuple[str, str]], reader: User, publisher: User | None) -> list[str]:
    """What visitors get of these views, each a list's id and its own. It names what `reader` can open."""
    sentences, unnamed = [], 0
    for list_id, view_id in views:
        is_open = is_ulid(list_id) and is_ulid(view_id) and role_of(reader, f"/list/{list_id}")
        shared = SharedView.find(view_id) if is_open else None
        visit = _visit(list_id, view_id, publisher)
        if not shared or shared.table.pk != list_id:
            unnamed += isinstance(visit, str)
            continue
        name = f"the {'form' if shared.is_form else 'view'} “{shared.view['name']}” of “{shared.table.title}”"
        if isinstance(visit, str):
            sentences.append(f"Visitors do not see {name}, because {visit}.")
        elif not shared.is_form and (reason := closed_to_visitors(shared.view, shared.all_columns)):
            sentences.append(f"Visitors see no rows in {name}. {reason}")
        else:
            sentences.append(f"Visitors see {name}, as its own link shows it.")
    if unnamed:
        which = (
            "is deleted, or that you cannot open" if unnamed == 1 else "are deleted, or that you cannot open"
        )
        sentences.append(f"Visitors do not see {counted(unnamed, 'view')} that {which}.")
    return sentences
