from django.db.models import QuerySet

from apps.accounts.models import User
from apps.core.ids import parse_uuid
from apps.filetasks.errors import TaskNotFound
from apps.filetasks.models import FileTask


def tasks_of(actor: User) -> QuerySet[FileTask]:
    return FileTask.objects.filter(owner=actor).defer("items").order_by("-created_at")


def access_task(actor: User, task_id: str) -> FileTask:
    task = tasks_of(actor).filter(pk=parse_uuid(task_id)).first()
    if task is None:
        raise TaskNotFound("Task was not found", task_id=task_id)
    return task
