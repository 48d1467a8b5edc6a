import logging
from collections.abc import Sequence

from django.core.mail import EmailMessage
from django.core.mail.backends.base import BaseEmailBackend

logger = logging.getLogger(__name__)


class LogBackend(BaseEmailBackend):
    """Logs mail as plain text. Django's console backend prints MIME, whose encoding can break links."""

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        for message in email_messages:
            logger.info(
                "EMAIL_URL is not set, so this mail was not sent.\nTo: %s\nSubject: %s\n\n%s\n",
                ", ".join(message.to),
                message.subject,
                message.body,
            )
        return len(email_messages)
