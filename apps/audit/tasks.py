from datetime import timedelta

from celery import shared_task
from django.conf import settings
from django.utils import timezone

from apps.audit.models import Record


@shared_task
def clear_old_records() -> None:
    Record.objects.filter(created_at__lt=timezone.now() - timedelta(days=settings.AUDIT_DAYS)).delete()
