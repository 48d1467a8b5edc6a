from collections.abc import Iterable

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from apps.audit.admin import RecordsDeletions
from apps.core.admin import ReadOnlyAdmin
from apps.core.bulk import batched
from apps.links.kinds import Linkable
from apps.links.models import WIDENING, Link
from apps.things.kinds import by_kind


def _titles(addresses: Iterable[str]) -> dict[str, str]:
    return {
        kind.address(key): title
        for kind, keys in by_kind(addresses)
        if isinstance(kind, Linkable)
        for some in batched(keys)
        for key, title in kind.link_titles(some).items()
    }


@admin.register(Link)
class LinkAdmin(RecordsDeletions, ReadOnlyAdmin):
    """Deleting a link ends it. Pasting its last part into the search finds it."""

    deletion_action = "share.removed"
    list_display = (
        "title",
        "thing",
        "allow_editing",
        "include_subpages",
        "allow_indexing",
        "has_password",
        "expires_at",
        "created_by",
        "created_at",
    )
    list_filter = (*WIDENING, "expires_at")
    list_select_related = ("created_by",)
    search_fields = ("thing", "=token", "created_by__email")

    @admin.display(description="Title")
    def title(self, link: Link) -> str:
        return _titles([link.thing]).get(link.thing, "")

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Link], search_term: str
    ) -> tuple[QuerySet[Link], bool]:
        found, may_repeat = super().get_search_results(request, queryset, search_term)
        if words := search_term.casefold().split():
            titles = _titles(queryset.values_list("thing", flat=True))
            titled = [at for at, title in titles.items() if all(word in title.casefold() for word in words)]
            found |= queryset.filter(thing__in=titled)
        return found, may_repeat
