from django.db import models
from django.utils import timezone

from apps.core.models import UlidModel


class WaitingMail(UlidModel):
    """A mail that the mail server has not yet taken. The row goes when it has."""

    to = models.TextField()
    subject = models.TextField()
    body = models.TextField()
    created_at = models.DateTimeField(default=timezone.now)
    attempts = models.PositiveIntegerField(default=0)
    #: Null once it has been given up. While it is being sent, the time to try again should the worker die.
    next_attempt_at = models.DateTimeField(null=True, default=timezone.now)
    error = models.TextField("last error", default="")

    class Meta:
        verbose_name_plural = "waiting mail"

    def __str__(self) -> str:
        return f"{self.subject} (to {self.to})"
