"""What release 0.1.0 left unfinished, in its rows and in its queue."""

from datetime import timedelta
from unittest import mock

import pytest
import time_machine
from celery import current_app
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone

from apps.filetasks.models import FileTask
from apps.imports.models import Import
from apps.jobs import services
from tests.support.disk import contents, fill
from tests.support.imports import finish, start


@pytest.fixture(autouse=True)
def no_queue(monkeypatch):
    monkeypatch.setattr(current_app, "send_task", mock.Mock())


def deliver(name, *arguments):
    current_app.loader.import_default_modules()  # As a worker does.
    current_app.tasks[name](*arguments)


def test_messages_under_the_released_names_still_do_their_work(files, owner):
    fill(files.one, {"a": "text"})
    task = files.start("copy", source="one/a", destination="two/a")
    with (
        time_machine.travel(timezone.now() + timedelta(minutes=1)),
        mock.patch.object(services, "nudge") as nudge,
    ):
        deliver("apps.filetasks.tasks.sweep_file_tasks")
    nudge.assert_called_once_with(FileTask.objects.get())
    deliver("apps.filetasks.tasks.run_file_task", task)
    deliver("apps.imports.tasks.run_import", start(owner, {"Note.md": "A"}))
    assert (contents(files.two), owner.titles()) == ({"a": "text"}, ["Note"])


def released_imports():
    migration = ("imports", "0001_initial")
    call_command("migrate", *migration, verbosity=0)
    return (
        MigrationExecutor(connection).loader.project_state(migration).apps.get_model("imports.Import").objects
    )


def test_released_imports_keep_their_leases_and_the_runs_that_they_have_left(transactional_db, owner):
    now = timezone.now()
    dead = {"status": "running", "holder": "01JNG65GGMSX2V8430DQTCXP75", "lease_until": now}
    rows = {
        "queued": {},
        "held": dead | {"attempts": 1, "lease_until": now + timedelta(hours=1)},
        "third death": dead | {"attempts": 3},
        "fourth death": dead | {"attempts": 4},
        "between runs": dead | {"attempts": 3, "holder": ""},
        "cancelling": dead | {"attempts": 4, "status": "cancelling"},
        "ended": dead | {"attempts": 1, "status": "completed", "finished_at": now},
    }
    ids = {name: start(owner, {f"{name}.md": "A"}) for name in rows}
    try:
        imports = released_imports()
        for name, fields in rows.items():
            imports.filter(pk=ids[name]).update(**fields)
    finally:
        call_command("migrate", verbosity=0)
    assert {
        name: (finish(owner, pk)["status"], Import.objects.get(pk=pk).attempt) for name, pk in ids.items()
    } == {
        "queued": ("completed", 0),
        "held": ("running", 0),
        "third death": ("completed", 3),
        "fourth death": ("failed", 4),
        "between runs": ("completed", 3),
        "cancelling": ("cancelled", 4),
        "ended": ("completed", 0),
    }


def test_a_released_file_task_keeps_its_error(transactional_db, files):
    fill(files.one, {"a": "text"})
    task = files.start("copy", source="one/a", destination="two/a")
    try:
        call_command("migrate", "filetasks", "0002", verbosity=0)
        with connection.cursor() as cursor:
            cursor.execute("UPDATE filetasks_filetask SET error_message = 'No space left'")
    finally:
        call_command("migrate", verbosity=0)
    assert files.task(task)["error_message"] == "No space left"
