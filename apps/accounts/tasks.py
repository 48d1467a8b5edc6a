from celery import shared_task
from django.contrib.sessions.backends.db import SessionStore

from apps.accounts import deletion


@shared_task
def clear_expired_sessions() -> None:
    SessionStore.clear_expired()


@shared_task
def clear_deleted_accounts() -> None:
    deletion.clear_leftovers()
