from typing import Any, ClassVar

from django.conf import settings
from django.contrib.auth.models import AbstractBaseUser, BaseUserManager, PermissionsMixin
from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone

from apps.core.models import UlidModel


def subscribed_at_first() -> bool:
    return settings.SUBSCRIBE_NEW_USERS


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email=(username or "").lower())

    def create_user(self, email: str, password: str | None = None, **fields: Any) -> "User":
        user = self.model(email=email.lower(), **fields)
        user.set_password(password)
        user.save(using=self._db)
        return user

    def create_superuser(self, email: str, password: str | None = None, **fields: Any) -> "User":
        return self.create_user(email, password, is_staff=True, is_superuser=True, **fields)


class User(UlidModel, AbstractBaseUser, PermissionsMixin):
    email = models.EmailField(unique=True)
    name = models.CharField(max_length=150, blank=True)
    is_active = models.BooleanField(
        "active", default=True, help_text="Turn off to block logins and API keys."
    )
    is_staff = models.BooleanField("staff", default=False, help_text="May open this admin.")
    is_subscriber = models.BooleanField(
        "subscriber", default=subscribed_at_first, help_text="May create list folders."
    )
    has_seen_tour = models.BooleanField(default=False)
    #: The id of the workspace that its holder last joined or switched to. They may have left it since.
    last_workspace = models.CharField(max_length=26, default="", editable=False)
    #: When its holder last took another address without confirming it first.
    email_changed_at = models.DateTimeField(null=True, editable=False)
    date_joined = models.DateTimeField(default=timezone.now)

    USERNAME_FIELD = EMAIL_FIELD = "email"

    objects: ClassVar[UserManager] = UserManager()

    class Meta:
        constraints = [models.UniqueConstraint(Lower("email"), name="user_email_unique_in_any_case")]

    def __str__(self) -> str:
        return self.email

    def clean(self) -> None:
        self.email = self.email.lower()

    @property
    def display_name(self) -> str:
        return self.name or self.email.partition("@")[0]
