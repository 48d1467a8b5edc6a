from allauth.mfa.base.internal.flows import post_authentication
from allauth.mfa.models import Authenticator
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal import auth as totp
from allauth.mfa.utils import decrypt
from django.db import transaction
from django.http import HttpRequest
from django.utils.crypto import constant_time_compare

from apps.accounts.auditing import record_failed_login
from apps.accounts.models import User
from apps.audit.log import record
from apps.core import ratelimit
from apps.core.errors import Unauthorized


class SecondFactorRequired(Unauthorized):
    code = "second_factor_required"


def has_second_factor(user: User) -> bool:
    return Authenticator.objects.filter(user=user, type=Authenticator.Type.TOTP).exists()


def check_code(request: HttpRequest, user: User, code: str, *, reauthenticated: bool = False) -> None:
    """The one check of a TOTP or recovery code, for the forms and the JSON route."""
    with ratelimit.password_attempt(request, f"code:{user.pk}"):
        ratelimit.count("code", user.pk)
        if not (authenticator := spend_code(user, code)):
            record_failed_login(user.email, method="second_factor", reason="wrong code")
            raise SecondFactorRequired("That code is wrong, or has been used already")
    post_authentication(request, authenticator, reauthenticated=reauthenticated)


@transaction.atomic
def spend_code(user: User, code: str) -> Authenticator | None:
    """The rows are locked, so of two requests with the same code only one succeeds."""
    digits = "".join(code.replace("-", " ").split())
    for each in Authenticator.objects.select_for_update().filter(user=user).order_by("pk"):
        is_totp = each.type == Authenticator.Type.TOTP
        if _spend_totp(each, digits) if is_totp else RecoveryCodes(each).validate_code(digits):
            return each
    return None


def _spend_totp(authenticator: Authenticator, code: str) -> bool:
    """allauth keeps used codes in the cache, which may drop them. The last step used is kept in the row."""
    secret = decrypt(authenticator.data["secret"])
    for step in totp.yield_hotp_counters_from_time():
        expected = totp.format_hotp_value(totp.hotp_value(secret, step))
        if step > authenticator.data.get("last_step", 0) and constant_time_compare(code, expected):
            authenticator.data["last_step"] = step
            authenticator.save(update_fields=["data"])
            return True
    return False


@transaction.atomic
def reset_second_factor(*, actor: User | None, user: User) -> bool:
    """For operators; at the command line there is no actor. Says whether there was one to remove."""
    removed, _ = Authenticator.objects.filter(user=user).delete()
    if removed:
        record("second_factor.reset", actor, user)
    return bool(removed)
