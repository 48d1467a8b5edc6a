"""A kind of job from outside the apps, which gets everything by registering."""

import time
from datetime import timedelta
from unittest import mock

import pytest
import time_machine
from celery import current_app
from django.db import OperationalError, connection, models
from django.test.utils import isolate_apps
from django.utils import timezone

from apps.core.errors import Invalid
from apps.jobs import kinds, lease, services
from apps.jobs.models import Job
from apps.jobs.tasks import prune_jobs, run_job, sweep_jobs

with isolate_apps("tests.jobs"):

    class Count(Job):
        done = models.IntegerField(default=0)

        class Meta:
            app_label = "toy"


class Counting(kinds.Kind):
    """Counts to three, going on from where it was. `at` holds what happens, once, before a number."""

    model = Count
    progress = ("done",)
    report_seconds = 0

    def __init__(self):
        self.at, self.counted = {}, []

    def work(self, lease):
        for number in range(lease.job.done + 1, 4):
            self.at.pop(number, lambda: None)()
            self.counted.append(number)
            lease.job.done = number
            lease.check()
            if lease.turn_is_over:
                raise kinds.GivingWay


class Killed(BaseException):
    """Passes every handler, as the end of the process would."""


class Queue(list):
    """Celery's messages, which wait until the test delivers them."""

    def send(self, name, arguments, **_):
        self.append((name, arguments))

    def deliver(self):
        while self:
            name, arguments = self.pop(0)
            current_app.tasks[name](*arguments)

    def sweep_after(self, **time):
        with time_machine.travel(timezone.now() + timedelta(**time)):
            sweep_jobs()
            self.deliver()


@pytest.fixture
def toy(transactional_db):
    with connection.schema_editor() as editor:
        editor.create_model(Count)
    with mock.patch.dict(kinds.kinds):
        kinds.register(kind := Counting())
        yield kind
    with connection.schema_editor() as editor:
        editor.delete_model(Count)


@pytest.fixture
def queue(monkeypatch):
    monkeypatch.setattr(current_app, "send_task", (messages := Queue()).send)
    return messages


@pytest.fixture
def job(toy, queue):
    services.enqueue(job := Count())
    return job


def state(job):
    job.refresh_from_db()
    return job.status, job.done


def raising(problem):
    return mock.Mock(side_effect=problem)


def test_it_waits_shows_its_progress_and_completes(toy, queue, job):
    seen = [state(job)]
    toy.at[3] = lambda: seen.append(state(job))
    queue.deliver()
    assert [*seen, state(job)] == [("queued", 0), ("running", 2), ("completed", 3)]
    assert job.created_at < job.started_at < job.finished_at


def test_a_second_message_does_nothing_while_it_is_held_or_after_its_end(toy, queue, job):
    toy.at[2] = lambda: run_job("toy.Count", job.pk)
    queue.extend(list(queue))
    queue.deliver()
    assert (state(job), toy.counted) == (("completed", 3), [1, 2, 3])


def test_the_sweep_makes_up_for_a_lost_message(queue, job):
    queue.clear()
    queue.sweep_after(seconds=services.SWEEP_SECONDS + 1)
    assert state(job) == ("completed", 3)


@pytest.mark.parametrize("mishap", [Killed, OperationalError])
def test_another_worker_takes_over_once_a_dead_ones_lease_has_run_out(toy, queue, job, mishap):
    toy.at[3] = raising(mishap)
    with pytest.raises(mishap):
        queue.deliver()
    queue.sweep_after(seconds=15)
    assert state(job) == ("running", 2)
    queue.sweep_after(seconds=31)
    assert (state(job), job.attempt, toy.counted) == (("completed", 3), 1, [1, 2, 3])


def test_a_run_that_was_given_up_for_dead_writes_nothing_more(toy, queue, job):
    toy.at[2] = lambda: queue.sweep_after(seconds=31)
    queue.deliver()
    assert (state(job), toy.counted) == (("completed", 3), [1, 2, 3, 2])


def test_the_lease_is_renewed_during_one_long_step(toy, queue, job, monkeypatch):
    def long_step():
        Count.objects.update(lease_until=timezone.now() - timedelta(seconds=1))
        give_up = time.monotonic() + 20
        while Count.objects.get().lease_until < timezone.now():
            assert time.monotonic() < give_up
            time.sleep(0.01)

    monkeypatch.setattr(lease, "RENEW_SECONDS", 0.05)
    monkeypatch.setattr(lease, "TURN_SECONDS", (60, 60))
    toy.at[1] = long_step
    queue.deliver()
    assert state(job) == ("completed", 3)


def test_one_that_keeps_killing_its_worker_fails(toy, queue, job):
    for hours in range(toy.most_attempts):
        toy.at[1] = raising(Killed)
        with pytest.raises(Killed):
            queue.sweep_after(hours=hours)
    queue.sweep_after(days=1)
    assert state(job) == ("failed", 0)
    assert job.error.startswith("The count was interrupted 4 times")


def test_one_that_keeps_starting_over_fails(toy, queue, job):
    toy.work = raising(kinds.StartingOver)
    queue.deliver()
    assert (state(job), job.attempt, toy.work.call_count) == (("failed", 0), 4, 4)


def test_a_queued_one_is_cancelled_at_once_and_only_once(toy, queue, job):
    assert (services.cancel(job), job.status, services.cancel(job)) == (True, "cancelled", False)
    queue.deliver()
    assert (state(job), toy.counted) == (("cancelled", 0), [])


def test_a_running_one_stops_at_its_next_check(toy, queue, job):
    toy.at[2] = lambda: services.cancel(job)
    queue.deliver()
    assert (job.status, state(job), toy.counted) == ("cancelling", ("cancelled", 2), [1, 2])


def test_it_gives_way_to_one_that_waits(toy, queue, job, monkeypatch):
    monkeypatch.setattr(lease, "TURN_SECONDS", (0, 60))
    services.enqueue(other := Count())
    queue.deliver()
    assert toy.counted == [1, 1, 2, 2, 3, 3]
    assert (state(job), state(other), job.attempt) == (("completed", 3), ("completed", 3), 0)


@pytest.mark.parametrize(
    ("problem", "shown"),
    [(Invalid("Too big"), "Too big"), (KeyError("private"), "The server met an error, and has logged it")],
)
def test_a_failure_is_recorded(toy, queue, job, problem, shown):
    toy.at[2] = raising(problem)
    queue.deliver()
    assert (state(job), job.error) == (("failed", 1), shown)


@pytest.mark.parametrize(("days", "left"), [(29, ["completed", "queued"]), (31, ["queued"])])
def test_only_ended_ones_are_pruned_when_old(queue, job, days, left):
    queue.deliver()
    services.enqueue(Count())
    with time_machine.travel(timezone.now() + timedelta(days=days)):
        prune_jobs()
    assert sorted(Count.objects.values_list("status", flat=True)) == left
