from django.db import transaction

from apps.accounts.models import User
from apps.audit.log import record
from apps.core.lookup import find
from apps.pages.access import require_editor
from apps.pages.models import Page, PageVersion
from apps.pages.services import revisions, snapshots
from apps.pages.services.editing import Edit, apply_edit


def version_in(page: Page, version_id: str) -> PageVersion:
    return find(snapshots.versions_of(page.pk).select_related("created_by"), version_id, "Version")


@transaction.atomic
def create_version(*, actor: User, page: Page, change_description: str | None = None) -> PageVersion:
    require_editor(actor, page)
    version = snapshots.version_of(revisions.lock_page(page), change_description, automatic=False)
    version.created_by = actor
    version.save(force_insert=True)
    return version


@transaction.atomic
def restore_version(
    *, actor: User, page: Page, version_id: str, writer: str, if_match: frozenset[int] | None
) -> Page:
    """Make an old title and text the current ones. What they replace goes into the history."""
    require_editor(actor, page)
    page = revisions.lock_page(page, if_match)
    version = version_in(page, version_id)
    record("page.version_restored", actor, page, id=page.pk, version=version.pk)
    snapshots.keep(page, "Before a restore")
    return apply_edit(
        page, Edit({"title": version.title, "content": version.content}, writer), author=actor
    ).page
