"""Asking for access. Until it is given, the asker does not even learn whether there is such a thing."""

from collections.abc import Collection
from datetime import timedelta
from urllib.parse import urlencode

from django.db import transaction
from django.utils import timezone

from apps.accounts.models import User
from apps.core import ratelimit
from apps.core.errors import NotFound
from apps.core.lookup import find
from apps.core.roles import Role
from apps.notifications.services import notify_about
from apps.sharing.access import shared_at
from apps.sharing.audit import record_on
from apps.sharing.models import AccessRequest
from apps.things import live
from apps.things.access import access_thing, people_of, require, role_of, roles_of
from apps.things.addresses import resolve
from apps.things.kinds import Thing, split

ASK_AGAIN_AFTER = timedelta(days=7)


def dialog_url(address: str, thing: Thing, **more: str) -> str:
    """The thing's screen, with the Share dialog open."""
    return thing.url + ("&" if "?" in thing.url else "?") + urlencode({"share": address, **more})


def ask(*, actor: User, address: str) -> None:
    """For a thing that only inherits, it asks for what that is in."""
    ratelimit.count("access_request", actor.pk)
    shared = shared_at(address) or address
    if not split(shared)[0].shareable or role_of(actor, address):
        return
    owner_ids = [user_id for user_id, role in people_of(shared).items() if role == Role.OWNER]
    owners = list(User.objects.filter(pk__in=owner_ids, is_active=True))
    if not (thing := resolve(owners[0], [shared]).get(shared) if owners else None):
        return
    with transaction.atomic():
        lapsed = timezone.now() - ASK_AGAIN_AFTER
        AccessRequest.objects.filter(thing=shared, user=actor, created_at__lt=lapsed).delete()
        request, is_new = AccessRequest.objects.get_or_create(thing=shared, user=actor)
        if not is_new:
            return
        record_on("access.requested", actor, shared, thing.title, actor.email)
        for owner in owners:
            # Each may know it by another name or place, as with a directory that is one person's root.
            own = resolve(owner, [shared]).get(shared, thing)
            notify_about(
                recipient=owner,
                thing=shared,
                actor=actor,
                type="access_request",
                title=f"{actor.display_name} asks for access to “{own.title}”",
                message=actor.email,
                link_url=dialog_url(shared, own, asked=request.pk),
            )
        live.announce_to(owner_ids)


def waiting(address: str) -> list[AccessRequest]:
    """Without those who have come by a role some other way."""
    people = people_of(address)
    asked = AccessRequest.objects.filter(thing=address).select_related("user").order_by("created_at", "pk")
    return [request for request in asked if request.user_id not in people]


def access_request(actor: User, request_id: str) -> AccessRequest:
    """For an owner of its thing."""
    request = find(AccessRequest.objects.select_related("user"), request_id, "Request")
    if role_of(actor, request.thing) is None:
        raise NotFound("Request not found")
    require(actor, request.thing, Role.OWNER)
    return request


@transaction.atomic
def dismiss(*, actor: User, request_id: str) -> None:
    """The asker is not told, because that would tell them that the thing exists."""
    request = access_request(actor, request_id)
    title = access_thing(actor, request.thing).title
    record_on("access.request_dismissed", actor, request.thing, title, request.user.email)
    request.delete()
    live.announce(request.thing)


def answer(actor: User, user_ids: Collection[str]) -> set[tuple[str, str]]:
    """Tell these people of what they asked for and can now open. Returns accounts with addresses."""
    asked = list(AccessRequest.objects.filter(user__in=user_ids).select_related("user"))
    roles = roles_of({(request.user_id, request.thing) for request in asked}) if asked else {}
    answered = [request for request in asked if roles.get((request.user_id, request.thing))]
    for request in answered:
        for thing in resolve(request.user, [request.thing]).values():
            notify_about(
                recipient=request.user,
                thing=request.thing,
                actor=actor,
                type="share",
                title=f"{actor.display_name} gave you access to “{thing.title}”",
            )
        request.delete()
    return {(request.user_id, request.thing) for request in answered}
