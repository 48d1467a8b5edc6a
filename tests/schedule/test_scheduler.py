from datetime import UTC, datetime, timedelta
from unittest import mock

import pytest
import time_machine
from celery import current_app
from django.db.migrations.recorder import MigrationRecorder

from apps.audit.tasks import clear_old_records
from apps.schedule.models import ScheduledTask
from apps.schedule.scheduler import Scheduler

DAILY = clear_old_records.name  # At 03:42.
NOON = datetime(2030, 5, 6, 12, tzinfo=UTC)


@pytest.fixture
def clock(transactional_db):
    current_app.loader.import_default_modules()  # As a worker does.
    MigrationRecorder.Migration.objects.update(applied=NOON)
    with time_machine.travel(NOON, tick=False) as traveller:
        yield traveller


def sends(scheduler, **queue):
    """Whether a tick sends the daily task."""
    with mock.patch.object(current_app, "send_task", **queue) as send:
        scheduler.tick()
    return DAILY in [call.args[0] for call in send.call_args_list]


def start():
    return Scheduler(current_app)


def test_a_task_is_sent_once_at_its_time(clock):
    scheduler = start()
    assert not sends(scheduler)
    clock.shift(timedelta(hours=15, minutes=41))
    assert not sends(scheduler)
    clock.shift(timedelta(minutes=1, seconds=1))
    assert (sends(scheduler), sends(scheduler)) == (True, False)


def test_what_was_missed_or_did_not_succeed_runs_at_the_next_start(clock, settings):
    clock.shift(timedelta(days=1))
    assert sends(start())
    assert sends(start())  # The worker was killed.
    with mock.patch("apps.audit.tasks.Record.objects.filter", side_effect=OSError("No space left")):
        clear_old_records.apply(throw=False)
    assert ScheduledTask.objects.get(name=DAILY).error == "OSError: No space left"
    assert sends(start())
    clear_old_records.apply()
    assert ScheduledTask.objects.get(name=DAILY).error == ""
    assert not sends(start())
    clock.shift(timedelta(days=1))
    assert sends(start())


def test_a_task_that_the_queue_did_not_take_is_sent_when_it_is_back(clock):
    scheduler = start()
    clock.shift(timedelta(days=1))
    sends(scheduler, side_effect=ConnectionRefusedError)
    assert sends(scheduler)
