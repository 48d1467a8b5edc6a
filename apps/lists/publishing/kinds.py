from collections.abc import Iterable

from django.http import HttpRequest, HttpResponseBase

from apps.accounts.models import User
from apps.attachments.models import Attachment
from apps.links.access import links_to
from apps.links.kinds import Linkable, Visit
from apps.links.models import Link
from apps.lists.models import List, View
from apps.lists.publishing import describing, forms, screens
from apps.lists.publishing.sharing import SharedView
from apps.lists.view_settings import name_of


class ListLinks(Linkable):
    """A list's link is that of its first view."""

    def link_titles(self, keys: list[str]) -> dict[str, str]:
        return dict(List.objects.filter(pk__in=keys).values_list("pk", "title"))

    def link_heading(self, key: str) -> str:
        shared = SharedView.find(key)
        return describing.heading(shared) if shared else super().link_heading(key)

    def link_summary(self, key: str) -> str:
        shared = SharedView.find(key)
        return describing.summary(shared) if shared else ""

    def link_details(self, actor: User, key: str) -> list[str]:
        shared = SharedView.find(key)
        return describing.details(shared) if shared else []

    def link_is_form(self, key: str) -> bool:
        shared = SharedView.find(key)
        return shared is not None and shared.is_form

    def link_has_calendar(self, key: str) -> bool:
        shared = SharedView.find(key)
        return shared is not None and shared.feed_column is not None

    def links_of_parts(self, key: str) -> Iterable[Link]:
        return links_to("view", View.objects.filter(list=key, trashed_at=None))

    def published(self, link: Link) -> SharedView | None:
        shared = SharedView.find(link.key)
        return shared if shared and shared.is_form == link.is_form else None

    def link_limits(self, visit: Visit) -> object:
        view = visit.subject.view
        return view["filters"], view["lostFilters"], view["match"], set(visit.subject.columns)

    def visitor_screen(self, request: HttpRequest, visit: Visit) -> HttpResponseBase:
        draw = forms.form_screen if visit.link.is_form else screens.rows_screen
        return draw(request, visit.link, visit.subject)

    def visitor_answer(self, request: HttpRequest, visit: Visit) -> HttpResponseBase:
        return forms.take_answer(request, visit.link, visit.subject)

    def visitor_attachment(self, visit: Visit, attachment_id: str) -> Attachment:
        return visit.subject.attachment(attachment_id)

    def visitor_calendar(self, visit: Visit) -> bytes:
        from apps.lists.publishing.feed import calendar_feed  # Its library is slow to load.

        return calendar_feed(visit.link, visit.subject)


class ViewLinks(ListLinks):
    def link_address(self, key: str) -> str:
        """A list's first view has the list's id, and the list's link."""
        return f"/list/{key}" if List.objects.filter(pk=key).exists() else self.address(key)

    def link_titles(self, keys: list[str]) -> dict[str, str]:
        views = View.objects.filter(pk__in=keys).select_related("list")
        return {view.pk: f"{view.list.title}: {name_of(view.settings)}" for view in views}
