from django.conf import settings
from django.http import HttpRequest


def single_sign_on(request: HttpRequest) -> dict[str, str]:
    return {"sso_name": settings.OIDC["name"] if settings.OIDC else ""}
