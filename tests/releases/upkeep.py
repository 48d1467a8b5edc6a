"""Runs, in this process, each background task that needs no arguments: those that the schedule starts."""

import inspect

import django

from scrivenry.celery import app

django.setup()
app.conf.update(CELERY_TASK_ALWAYS_EAGER=True, CELERY_TASK_EAGER_PROPAGATES=True)
app.loader.import_default_modules()
for name, task in sorted(app.tasks.items()):
    if name.startswith("apps.") and not inspect.signature(task.run).parameters:
        task.apply()
        print(name)
