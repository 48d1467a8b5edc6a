from celery import shared_task

from apps.core import events, ratelimit


@shared_task
def clear_expired_counters() -> None:
    ratelimit.clear_expired()


@shared_task
def clear_delivered_events() -> None:
    events.clear_delivered()
