from django.db import models
from django.utils import timezone

from apps.core.models import JSONTextField


class Record(models.Model):
    """Something that an operator may have to account for. It outlasts whoever did it, and whatever it names."""

    created_at = models.DateTimeField(default=timezone.now, db_index=True)
    action = models.CharField(max_length=40, db_index=True)
    actor_id = models.CharField(max_length=26, default="")
    actor_email = models.CharField(max_length=254, default="")
    address = models.CharField(max_length=45, default="", help_text="The client's")
    subject = models.TextField(default="")
    details = JSONTextField(default=dict)

    def __str__(self) -> str:
        return f"{self.action}: {self.subject}"
