from django.db import models


class ScheduledTask(models.Model):
    """How a task in CELERY_BEAT_SCHEDULE last went."""

    name = models.CharField(primary_key=True, max_length=200)
    #: Null while it has never succeeded, or is wanted again at once.
    succeeded_at = models.DateTimeField("last success", null=True)
    error = models.TextField("error since then", default="")

    def __str__(self) -> str:
        return self.name
