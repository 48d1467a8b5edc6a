from allauth.account.decorators import secure_admin_login
from django.contrib import admin
from django.urls import include, path

APPS = (  # Addresses are tried in this order, so the busiest come first.
    "pages",
    "core",
    "accounts",
    "workspaces",
    "apikeys",
    "attachments",
    "notifications",
    "search",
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

admin.site.login = secure_admin_login(admin.site.login)  # type: ignore[method-assign]
admin.site.site_header = admin.site.site_title = "Scrivenry admin"

urlpatterns = [
    *(path("", include(f"apps.{app}.urls")) for app in APPS),
    path("admin/", admin.site.urls),
]

handler400 = "apps.core.error_pages.bad_request"
handler403 = "apps.core.error_pages.forbidden"
handler404 = "apps.core.error_pages.not_found"
handler500 = "apps.core.error_pages.server_error"
