from django.db import models
from django.utils import timezone

from apps.core.models import JSONTextField


class Via(models.TextChoices):
    LOGIN = "login", "Login"
    KEY = "key", "API key"
    ADMIN = "admin", "Admin"
    VISITOR = "visitor", "Not logged in"
    SERVER = "server", "Command or task"


class Record(models.Model):
    """Something that an operator may have to account for. It outlasts its actor and its subject."""

    created_at = models.DateTimeField("time", default=timezone.now, db_index=True)
    action = models.CharField(max_length=40, db_index=True)
    actor_id = models.CharField(max_length=26, default="")
    actor_email = models.CharField("actor", max_length=254, default="")
    via = models.CharField(max_length=7, choices=Via, default=Via.SERVER)
    api_key = models.CharField("API key", max_length=130, default="", help_text="Its name and id")
    address = models.CharField(max_length=45, default="", help_text="The client's")
    subject = models.TextField(default="")
    details = JSONTextField(default=dict)

    def __str__(self) -> str:
        return f"{self.action}: {self.subject}"
