"""Which links work, who may know one, and what a visitor must bring."""

import re
from base64 import b64decode

from django.conf import settings
from django.contrib.auth.hashers import check_password
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.utils.crypto import constant_time_compare, salted_hmac

from apps.accounts.models import User
from apps.core import ratelimit
from apps.core.errors import Gone, Invalid, NotFound, Unauthorized
from apps.core.prepared import Prepared
from apps.core.roles import Role, allows
from apps.links.kinds import Linkable, Visit
from apps.links.models import Link
from apps.things.access import facts_of, has_active_owner, role_given, role_of
from apps.things.addresses import key_of
from apps.things.kinds import split
from apps.things.models import Restriction

NOT_INDEXED = {"X-Robots-Tag": "noindex, nofollow"}

_link = Prepared(lambda address: Link.objects.filter(thing=address))


def link_to(address: str) -> Link | None:
    """Whether or not it works now."""
    return _link.first(address)


def links_to(kind: str, rows: QuerySet) -> QuerySet[Link]:
    """To these rows of a kind whose key is its primary key."""
    links = Link.objects.filter(thing__of_kind=kind)
    return links.alias(target=key_of("thing", kind, rows.model._meta.pk)).filter(target__in=rows.values("pk"))


def linkable(address: str) -> tuple[Linkable, str]:
    kind, key = split(address)
    if not isinstance(kind, Linkable):
        raise Invalid(f"thing: A {kind.noun} cannot have a public link.")
    return kind, key


def link_address(address: str) -> str:
    kind, key = split(address)
    return kind.link_address(key) if isinstance(kind, Linkable) else address


def is_withheld(link: Link, actor: User, *, read_only: bool) -> bool:
    """A link that allows editing must not reach someone who may only read."""
    role = role_of(actor, link.thing)
    if link.allow_editing and (read_only or not allows(role, Role.EDITOR)):
        return True
    return not allows(role, linkable(link.thing)[0].link_known_to)


def maker_is_shut_out(link: Link) -> bool:
    """Whoever made the link knows it, so it stops when a restriction shuts them out."""
    facts = facts_of([link.thing]).get(link.thing)
    if facts is None or not Restriction.objects.filter(thing__in=facts.sources).exists():
        return False
    return not (link.created_by and role_given(link.created_by, facts))


def has_lost_its_purpose(link: Link) -> bool:
    """It was made for a form and the thing is none now, or the reverse."""
    kind, key = linkable(link.thing)
    return link.is_form != kind.link_is_form(key)


def visit_by(link: Link) -> Visit | None:
    """None while the link rests. Its expiry and its password are not looked at."""
    kind, _ = linkable(link.thing)
    if not has_active_owner(link.thing) or maker_is_shut_out(link):
        return None
    subject = kind.published(link)
    return None if subject is None else Visit(link, kind, subject)


def live_link(token: str, *, only: str = "") -> Visit:
    """With `only`, a link to any other kind is as good as none."""
    links = Link.objects.filter(token=token, thing__startswith=f"/{only}/" if only else "/")
    link = links.first() if re.fullmatch("[0-9a-f]{32}", token) else None
    if not (visit := link and visit_by(link)):
        what = f"a shared {only}" if only else "anything that is shared"
        raise NotFound(f"This link does not lead to {what}")
    if visit.link.expired:
        raise Gone("This share link has expired")
    return visit


def access_link(request: HttpRequest, token: str, *, only: str = "") -> Visit:
    visit = live_link(token, only=only)
    require_unlocked(request, visit)
    return visit


def require_unlocked(request: HttpRequest, visit: Visit) -> None:
    link = visit.link
    if link.has_password and not constant_time_compare(request.COOKIES.get(_cookie(link), ""), _proof(link)):
        if not (header := request.headers.get("X-Share-Password")):
            raise Unauthorized(f"This {visit.kind.noun} needs a password, in the X-Share-Password header")
        check_link_password(request, link, _header_text(header))


def require_unlocked_for_program(request: HttpRequest, visit: Visit) -> None:
    """A calendar program has no cookie and sets no header, but most can send a name and a password."""
    scheme, _, encoded = request.headers.get("Authorization", "").partition(" ")
    if not (visit.link.has_password and scheme.lower() == "basic"):
        require_unlocked(request, visit)
        return
    try:
        credentials = b64decode(encoded).decode("latin-1")
    except ValueError as error:
        raise Unauthorized("The name and password cannot be read") from error
    check_link_password(request, visit.link, _header_text(credentials).partition(":")[2])


def count_visit(request: HttpRequest) -> None:
    """For what costs the server much more than it costs a stranger to ask."""
    ratelimit.count("visitor", ratelimit.client_address(request))


def check_link_password(request: HttpRequest, link: Link, password: str) -> None:
    with ratelimit.password_attempt(request, f"share:{link.pk}"):
        if not check_password(password, link.password_hash):
            raise Unauthorized("The password is wrong")


def remember_unlocked(response: HttpResponseBase, link: Link) -> None:
    secure = settings.SESSION_COOKIE_SECURE
    response.set_cookie(_cookie(link), _proof(link), httponly=True, samesite="Lax", secure=secure)


def _cookie(link: Link) -> str:
    return f"share-{link.pk}"


def _proof(link: Link) -> str:
    """It depends on the password, so a new password locks everyone out again. So would a new salt."""
    return salted_hmac("pages.share", link.token + link.password_hash, algorithm="sha256").hexdigest()


def _header_text(header: str) -> str:
    """Headers arrive as Latin-1, but most clients have sent UTF-8."""
    try:
        return header.encode("latin-1").decode()
    except UnicodeError:
        return header
