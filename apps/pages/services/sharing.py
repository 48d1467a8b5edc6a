"""Public links: managing them, and what a visitor who has one may do."""

import re
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.contrib.auth.hashers import check_password, make_password
from django.db import transaction
from django.http import HttpRequest, HttpResponseBase
from django.utils import timezone
from django.utils.crypto import constant_time_compare, salted_hmac

from apps.accounts.models import User
from apps.attachments.models import Attachment
from apps.attachments.references import PREFIX, readdressed
from apps.audit.log import record
from apps.core import ratelimit
from apps.core.errors import Conflict, Forbidden, Gone, Invalid, NotFound, Unauthorized
from apps.core.lookup import find
from apps.core.roles import Role, allows
from apps.pages.access import facts_on, in_restricted, require_editor
from apps.pages.models import Page, Share
from apps.pages.services import attaching, live
from apps.pages.services.editing import Edit, Saved, apply_edit
from apps.pages.services.revisions import lock_page
from apps.richtext.document import Node
from apps.richtext.links import with_urls
from apps.things.access import has_active_owner, role_given
from apps.workspaces.access import role_if_member


def may_publish(actor: User, page: Page) -> bool:
    """A workspace's editors may, but not on a restricted page. Otherwise it takes an owner."""
    facts = facts_on(page)
    by_membership = not in_restricted(facts) and allows(role_if_member(actor, page.workspace_id), Role.EDITOR)
    return by_membership or role_given(actor, facts) == Role.OWNER


def share_page(*, actor: User, page: Page, options: dict[str, Any]) -> Share:
    """Options that are left out stay as they were, except that an expired link is opened again."""
    if not may_publish(actor, page):
        require_editor(actor, page)
        raise Forbidden("Only an owner of this page can give it a public link")
    password_hash = (
        make_password(options["password"]) if options.get("password") else ""
    )  # Slow, so not locked.
    with transaction.atomic():
        share = Share.objects.filter(page=lock_page(page)).first()
        if share and has_active_owner(page.address) and not _is_answered_for(share):
            share.delete()
            share = None
        share = share or Share(page=page, created_by=actor)
        if share._state.adding:
            _require_active_owner(page)
        share.allow_editing = options.get("allow_editing", share.allow_editing)
        share.expires_at = _expiry(share, options)
        if "password" in options:
            share.password_hash = password_hash
        elif options.get("has_password", share.has_password) != share.has_password:
            raise Invalid("hasPassword: To change it, send password: a new one, or null for none.")
        _record_share(actor, share)
        share.save()
        live.page_changed(page, "share")
    return share


def _expiry(share: Share, options: dict[str, Any]) -> datetime | None:
    if "expires_in" in options:
        seconds = options["expires_in"]
        return timezone.now() + timedelta(seconds=seconds) if seconds else None
    wanted = options.get("expires_at", share.expires_at)
    # A reply gives it in milliseconds, and may be sent back as it came.
    if wanted and share.expires_at and abs(wanted - share.expires_at) < timedelta(milliseconds=1):
        return None if share.expired else share.expires_at
    if wanted and wanted <= timezone.now():
        raise Invalid("expiresAt: Must be in the future.")
    return wanted


def _require_active_owner(page: Page) -> None:
    if not has_active_owner(page.address):
        raise Conflict(
            "Links do not work while this workspace has no active owner. Ask whoever runs this server."
        )


@transaction.atomic
def unshare_page(*, actor: User, page: Page) -> None:
    require_editor(actor, page)
    if Share.objects.filter(page=lock_page(page)).delete()[0]:
        record("share.removed", actor, page, id=page.pk)
    live.page_changed(page, "share")


def live_share(token: str) -> Share:
    shares = Share.objects.filter(page__trashed_at=None).select_related("page")
    share = shares.filter(token=token).first() if re.fullmatch("[0-9a-f]{32}", token) else None
    if share is None or not _is_answered_for(share):
        raise NotFound("This link does not lead to a shared page")
    if share.expired:
        raise Gone("This share link has expired")
    return share


def _is_answered_for(share: Share) -> bool:
    """Whoever made the link knows it, so it stops when a restriction shuts them out."""
    facts = facts_on(share.page)
    is_shut_out = in_restricted(facts) and not (share.created_by and role_given(share.created_by, facts))
    return has_active_owner(share.page.address) and not is_shut_out


def access_share(request: HttpRequest, token: str) -> Share:
    share = live_share(token)
    if share.has_password and not constant_time_compare(
        request.COOKIES.get(_cookie(share), ""), _proof(share)
    ):
        if not (header := request.headers.get("X-Share-Password")):
            raise Unauthorized("This page needs a password, in the X-Share-Password header")
        check_share_password(request, share, _header_text(header))
    return share


def check_share_password(request: HttpRequest, share: Share, password: str) -> None:
    with ratelimit.password_attempt(request, f"share:{share.pk}"):
        if not check_password(password, share.password_hash):
            raise Unauthorized("The password is wrong")


def remember_unlocked(response: HttpResponseBase, share: Share) -> None:
    secure = settings.SESSION_COOKIE_SECURE
    response.set_cookie(_cookie(share), _proof(share), httponly=True, samesite="Lax", secure=secure)


@transaction.atomic
def edit_shared_page(*, share: Share, edit: Edit) -> Saved:
    if not share.allow_editing:
        raise Forbidden("This link is for reading only")
    if "content" in edit.changes:
        edit.changes["content"] = _readdressed(edit.changes["content"], _files_prefix(share), PREFIX)
    return apply_edit(share.page, edit, author=None)


def public_content(share: Share, page: Page) -> Node:
    return _readdressed(page.content, PREFIX, _files_prefix(share))


def public_cover(share: Share, page: Page) -> str | None:
    return page.cover and readdressed(page.cover, PREFIX, _files_prefix(share))


def shared_attachment(share: Share, attachment_id: str) -> Attachment:
    """One that the page both holds and shows now. Writing its address into the text is not enough."""
    if attachment_id not in attaching.shown_to_visitors(share.page):
        raise NotFound("Attachment not found")
    return find(attaching.attachments_of(share.page), attachment_id, "Attachment")


def _readdressed(content: Node, old_prefix: str, new_prefix: str) -> Node:
    return with_urls(content, lambda url: readdressed(url, old_prefix, new_prefix))


def _files_prefix(share: Share) -> str:
    return f"/share/{share.token}/attachments/"


def _cookie(share: Share) -> str:
    return f"share-{share.pk}"


def _proof(share: Share) -> str:
    """It depends on the password, so a new password locks everyone out again."""
    return salted_hmac("pages.share", share.token + share.password_hash, algorithm="sha256").hexdigest()


def _header_text(header: str) -> str:
    """Headers arrive as Latin-1, but most clients have sent UTF-8."""
    try:
        return header.encode("latin-1").decode()
    except UnicodeError:
        return header


def _record_share(actor: User, share: Share) -> None:
    """Without its token, which is a credential."""
    record(
        "share.created" if share._state.adding else "share.changed",
        actor,
        share.page,
        id=share.page_id,
        editable=share.allow_editing,
        has_password=share.has_password,
        expires=share.expires_at.isoformat(timespec="seconds") if share.expires_at else "never",
    )
