import os
import signal
from typing import Any

from celery import Celery, signals

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "scrivenry.settings")

app = Celery("scrivenry")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()
app.autodiscover_tasks()


@signals.worker_process_init.connect
def _end_quietly_if_stopped_while_starting(**_: Any) -> None:
    """Before its first task, a broken pipe can only mean that the worker has been stopped."""
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)


@signals.task_prerun.connect
def _survive_broken_pipes(**_: Any) -> None:
    if signal.getsignal(signal.SIGPIPE) == signal.SIG_DFL:
        signal.signal(signal.SIGPIPE, signal.SIG_IGN)
