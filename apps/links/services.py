"""Making, changing and stopping a thing's public link."""

from datetime import datetime, timedelta
from typing import Any

from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.utils import timezone

from apps.accounts.models import User
from apps.audit.log import record
from apps.core.errors import Conflict, Forbidden, Invalid
from apps.core.roles import Role
from apps.links.access import has_lost_its_purpose, link_to, linkable, maker_is_shut_out
from apps.links.models import WIDENING, Link
from apps.things.access import access_thing, has_active_owner, require


def publish(*, actor: User, address: str, options: dict[str, Any]) -> Link:
    """Options that are left out stay as they were, except that an expired link is opened again."""
    kind, key = linkable(address)
    _require_publisher(actor, address)
    if options.get("allow_editing") and not kind.link_can_edit:
        raise Invalid(f"allowEditing: A link to a {kind.noun} is for reading only.")
    if (options.get("include_subpages") or options.get("allow_indexing")) and not kind.link_can_be_site:
        raise Invalid("includeSubpages, allowIndexing: Only a link to a page has these.")
    # Slow, so not locked.
    password_hash = make_password(options["password"]) if options.get("password") else ""
    with transaction.atomic():
        kind.lock_link(key)
        title = access_thing(actor, address).title  # It may have gone while this waited.
        link = _link_to_change(actor, address)
        for name in WIDENING:
            setattr(link, name, options.get(name, getattr(link, name)))
        link.expires_at = _expiry(link, options)
        if "password" in options:
            link.password_hash = password_hash
        elif options.get("has_password", link.has_password) != link.has_password:
            raise Invalid("hasPassword: To change it, send password: a new one, or null for none.")
        _record(actor, link, title)
        link.save()
        kind.link_changed(key)
    return link


@transaction.atomic
def unpublish(*, actor: User, address: str) -> None:
    kind, key = linkable(address)
    require(actor, address, kind.link_stopped_by)
    kind.lock_link(key)
    title = access_thing(actor, address).title
    if Link.objects.filter(thing=address).delete()[0]:
        record("share.removed", actor, title, id=key)
    kind.link_changed(key)


def _require_publisher(actor: User, address: str) -> None:
    kind, key = linkable(address)
    if not kind.may_publish(actor, key):
        require(actor, address, Role.EDITOR)
        raise Forbidden(f"Only an owner of this {kind.noun} can give it a public link")


def _link_to_change(actor: User, address: str) -> Link:
    link, is_owned = link_to(address), has_active_owner(address)
    if link and is_owned and (maker_is_shut_out(link) or has_lost_its_purpose(link)):
        link.delete()
    elif link:
        return link
    if not is_owned:
        raise Conflict(
            "Links do not work while this workspace has no active owner. Ask whoever runs this server."
        )
    kind, key = linkable(address)
    return Link(thing=address, created_by=actor, is_form=kind.link_is_form(key))


def _expiry(link: Link, options: dict[str, Any]) -> datetime | None:
    if "expires_in" in options:
        seconds = options["expires_in"]
        return timezone.now() + timedelta(seconds=seconds) if seconds else None
    wanted = options.get("expires_at", link.expires_at)
    # A reply gives it in milliseconds, and may be sent back as it came.
    if wanted and link.expires_at and abs(wanted - link.expires_at) < timedelta(milliseconds=1):
        return None if link.expired else link.expires_at
    if wanted and wanted <= timezone.now():
        raise Invalid("expiresAt: Must be in the future.")
    return wanted


def _record(actor: User, link: Link, title: str) -> None:
    """Without its token, which is a credential."""
    record(
        "share.created" if link._state.adding else "share.changed",
        actor,
        title,
        id=link.key,
        editable=link.allow_editing,
        with_subpages=link.include_subpages,
        indexed=link.allow_indexing,
        has_password=link.has_password,
        expires=link.expires_at.isoformat(timespec="seconds") if link.expires_at else "never",
    )
