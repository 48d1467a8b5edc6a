from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from apps.core.admin import ReadOnlyAdmin
from apps.mail import services
from apps.mail.models import WaitingMail


@admin.register(WaitingMail)
class WaitingMailAdmin(ReadOnlyAdmin):
    """The body is not shown: its link may reset a password."""

    list_display = fields = ("to", "subject", "created_at", "attempts", "next_attempt", "error")
    search_fields = ("to", "subject", "error")
    ordering = ("created_at",)
    actions = ("retry",)

    @admin.display(description="Next attempt", ordering="next_attempt_at", empty_value="Given up")
    def next_attempt(self, mail: WaitingMail) -> object:
        return mail.next_attempt_at

    @admin.action(description="Try again now", permissions=["delete"])
    def retry(self, request: HttpRequest, mails: QuerySet[WaitingMail]) -> None:
        self.message_user(
            request, f"Trying {services.retry_now(mails)} again. Each leaves this list once sent."
        )
