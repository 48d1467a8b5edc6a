from django.urls import path

from apps.accounts.deferred import deferred

OURS, CODES = "apps.accounts.second_factor.views", "allauth.mfa.recovery_codes.views"

urlpatterns = [
    path(address, deferred(view), name=f"mfa_{name}")
    for address, view, name in (
        ("", "allauth.mfa.base.views.index", "index"),
        ("authenticate/", f"{OURS}.ask_for_code", "authenticate"),
        ("reauthenticate/", "allauth.mfa.base.views.reauthenticate", "reauthenticate"),
        ("totp/activate/", f"{OURS}.activate", "activate_totp"),
        ("totp/deactivate/", "allauth.mfa.totp.views.deactivate_totp", "deactivate_totp"),
        ("recovery-codes/", f"{CODES}.view_recovery_codes", "view_recovery_codes"),
        ("recovery-codes/generate/", f"{CODES}.generate_recovery_codes", "generate_recovery_codes"),
        ("recovery-codes/download/", f"{CODES}.download_recovery_codes", "download_recovery_codes"),
    )
]
