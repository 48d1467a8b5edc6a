import logging
from datetime import datetime
from typing import Any

from celery import beat
from django.db import Error, connection
from django.utils import timezone

from apps.core.nudging import send_task
from apps.schedule.services import last_successes

logger = logging.getLogger(__name__)

TICK_SECONDS = 5


class Scheduler(beat.Scheduler):
    """Starts from the database's record. Celery's own would forget a task that it could not send."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.sent_at: dict[str, datetime] = {}

    def tick(self, *args: Any, **kwargs: Any) -> float:
        try:
            self.sent_at = self.sent_at or last_successes()
        except Error as error:
            logger.warning("The schedule waits for the database: %s", error)
        finally:
            connection.close()
        for name, sent_at in self.sent_at.items():
            if self.app.conf.beat_schedule[name]["schedule"].is_due(sent_at).is_due:
                if not send_task(name):
                    break
                self.sent_at[name] = timezone.now()
        return TICK_SECONDS
