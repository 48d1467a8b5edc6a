"""Which trashed pages the trash has an item for. Callers hold the tree's lock.

A page that was chosen has one. So has one that went along and has access of its own, for those who cannot
reach it through its parent.
"""

from collections.abc import Iterator

from django.db.models import Exists, F, OuterRef, Q, QuerySet, Subquery

from apps.accounts.models import User
from apps.core.trees import subtree_ids
from apps.pages.models import Inheritance, Page
from apps.trash.mirroring import mirror
from apps.trash.models import Item


def expected_among(pages: QuerySet[Page], actor: User | None = None) -> Iterator[Item]:
    chosen = Page.objects.filter(pk=OuterRef("trashed_with"))  # A running import names itself there.
    own_access = Inheritance.objects.filter(page=OuterRef("pk"), source__endswith=OuterRef("pk"))
    who = Item.objects.filter(type="page", key=OuterRef("trashed_with")).values("trashed_by")
    listed = pages.filter(
        Q(trashed_with=F("id")) | Exists(own_access), Exists(chosen), trashed_at__isnull=False
    )
    for pk, title, at, by in listed.values_list("pk", "title", "trashed_at", Subquery(who)):
        by = actor.pk if actor and not by else by
        yield Item(type="page", key=pk, thing=f"/page/{pk}", title=title, trashed_at=at, trashed_by_id=by)


def refresh(page: Page, actor: User | None = None) -> None:
    """For the page and all below it. `actor` trashed it, where no item says who did."""
    listed = Item.objects.filter(type="page", key__in=subtree_ids(page))
    mirror(listed, expected_among(Page.objects.filter(pk__in=subtree_ids(page)), actor))


def trashed_by(page: Page) -> User | None:
    chosen = Item.objects.filter(type="page", key=page.trashed_with)
    return User.objects.filter(pk__in=chosen.values("trashed_by")).first()
