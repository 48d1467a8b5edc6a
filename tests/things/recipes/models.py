from django.conf import settings
from django.db import models

from apps.core.models import UlidModel


class Recipe(UlidModel):
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    title = models.TextField()
    method = models.TextField()
    is_trashed = models.BooleanField(default=False)

    def __str__(self):
        return self.title
