from celery import shared_task

from apps.notifications import mailing, services


@shared_task
def wake_snoozed() -> None:
    services.wake_snoozed()


@shared_task
def mail_unread() -> None:
    mailing.mail_unread()
