from celery import shared_task

from apps.core.nudging import repeat_in_worker
from apps.mail import services

SWEEP_SECONDS = 5


@shared_task
def send_waiting_mail() -> None:
    services.send_due()


@shared_task
def prune_mail() -> None:
    services.prune()


@shared_task(name="apps.core.tasks.send_mail")
def adopt_queued_mail(*, to: str, subject: str, body: str) -> None:
    """Release 0.1.0 put the mail itself in the task queue, where some may be at an upgrade."""
    services.queue_mail(to=to, subject=subject, body=body)


repeat_in_worker(send_waiting_mail, SWEEP_SECONDS)
