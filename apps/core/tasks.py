from celery import shared_task
from django.core import mail

from apps.core import events, ratelimit


@shared_task(autoretry_for=(OSError,), retry_backoff=10, max_retries=6)
def send_mail(*, to: str, subject: str, body: str) -> None:
    mail.send_mail(subject, body, None, [to])


@shared_task
def clear_expired_counters() -> None:
    ratelimit.clear_expired()


@shared_task
def clear_delivered_events() -> None:
    events.clear_delivered()
