from allauth.account.decorators import secure_admin_login
from django.contrib import admin
from django.urls import include, path
from django.views.generic import RedirectView

APPS = (  # Addresses are tried in this order, so the busiest come first.
    "pages",
    "home",
    "core",
    "accounts",
    "workspaces",
    "sharing",
    "apikeys",
    "attachments",
    "notifications",
    "search",
    "trash",
    "links",
    "projects",
    "lists",
    "folders",
    "filetasks",
    "documents",
    "comments",
    "onboarding",
    "imports",
    "backups",
)

# Django's own form asks for no second factor, so it is not served even to staff who are logged in.
admin.site.login = secure_admin_login(RedirectView.as_view(pattern_name="admin:index"))  # type: ignore[method-assign]
admin.site.site_header = admin.site.site_title = "Scrivenry admin"

urlpatterns = [
    *(path("", include(f"apps.{app}.urls")) for app in APPS),
    path("admin/", admin.site.urls),
]

handler400 = "apps.core.error_pages.bad_request"
handler403 = "apps.core.error_pages.forbidden"
handler404 = "apps.core.error_pages.not_found"
handler500 = "apps.core.error_pages.server_error"
