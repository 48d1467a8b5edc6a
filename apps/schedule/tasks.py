"""Notes how each scheduled task ended. Celery imports this module in every worker."""

from typing import Any

from celery import signals
from django.conf import settings

from apps.schedule import services


@signals.task_success.connect
def _note_success(sender: Any, **_: Any) -> None:
    if sender.name in settings.CELERY_BEAT_SCHEDULE:
        services.record_success(sender.name)


@signals.task_failure.connect
def _note_failure(sender: Any, exception: BaseException, **_: Any) -> None:
    if sender.name in settings.CELERY_BEAT_SCHEDULE:
        services.record_failure(sender.name, exception)
