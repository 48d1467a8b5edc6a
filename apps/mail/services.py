"""Mail waits in the database until the mail server takes it. A request never talks to that server."""

import logging
import smtplib
from datetime import timedelta
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMessage
from django.db.models import QuerySet
from django.utils import timezone

from apps.core.nudging import nudge_worker
from apps.mail.models import WaitingMail

logger = logging.getLogger(__name__)

FIRST_WAIT, LONGEST_WAIT = timedelta(seconds=5), timedelta(minutes=10)
#: Longer than a conversation in which every step takes nearly EMAIL_TIMEOUT.
LEASE = timedelta(minutes=4)
#: No link in a mail works for longer.
TRIED_FOR = timedelta(days=7)
KEPT = timedelta(days=30)
#: These concern one mail. After any other failure, the next mail would fare no better.
REFUSALS = (smtplib.SMTPRecipientsRefused, smtplib.SMTPDataError, ValueError)


def sends_mail() -> bool:
    return settings.EMAIL_BACKEND != "apps.mail.backends.LogBackend"


def queue_mail(*, to: str, subject: str, body: str) -> None:
    """It is stored with the caller's transaction, or not at all."""
    WaitingMail.objects.create(to=to, subject=subject, body=body)
    nudge_worker("apps.mail.tasks.send_waiting_mail")


def retry_now(mails: QuerySet[WaitingMail]) -> int:
    count = mails.update(next_attempt_at=timezone.now())
    nudge_worker("apps.mail.tasks.send_waiting_mail")
    return count


def send_due() -> None:
    """A worker that dies just after the server took a mail leaves it to be sent twice, never to be lost."""
    for mail in list(_due().order_by("created_at")):
        if not _claim(mail):
            continue
        try:
            _message(mail).send()
        except REFUSALS as error:
            _put_off(mail, error)
        except OSError as error:
            for each in [mail, *filter(_claim, _due())]:
                _put_off(each, error)
            return
        else:
            mail.delete()


def prune() -> None:
    WaitingMail.objects.filter(next_attempt_at=None, created_at__lt=timezone.now() - KEPT).delete()


def _due() -> QuerySet[WaitingMail]:
    return WaitingMail.objects.filter(next_attempt_at__lte=timezone.now())


def _claim(mail: WaitingMail) -> bool:
    return bool(_due().filter(pk=mail.pk).update(next_attempt_at=timezone.now() + LEASE))


def _message(mail: WaitingMail) -> EmailMessage:
    """Its id is the same at each attempt, so that a mailbox can drop a second copy."""
    host = (urlsplit(settings.PUBLIC_URL).hostname or "").encode("idna").decode().replace(":", ".")
    return EmailMessage(mail.subject, mail.body, to=[mail.to], headers={"Message-ID": f"<{mail.pk}@{host}>"})


def _put_off(mail: WaitingMail, error: Exception) -> None:
    now, cause = timezone.now(), f"{type(error).__name__}: {error}".replace("\0", "")[:1000]
    wait = min(FIRST_WAIT * 2 ** min(mail.attempts, 10), LONGEST_WAIT)
    again = now + wait if now - mail.created_at < TRIED_FOR else None
    WaitingMail.objects.filter(pk=mail.pk).update(
        attempts=mail.attempts + 1, next_attempt_at=again, error=cause
    )
    outcome = f"It will be tried again in {wait.seconds} seconds" if again else "It has been given up"
    logger.warning("Mail to %s was not sent (%s). %s.", mail.to, cause, outcome)
