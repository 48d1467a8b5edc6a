from django.apps import AppConfig
from django.db.models.signals import post_migrate

from apps.core.verification import Check, checks


class AttachmentsConfig(AppConfig):
    name = "apps.attachments"

    def ready(self) -> None:
        from apps.attachments import holding
        from apps.attachments.services import storage_problems

        checks.append(Check("Attachments", storage_problems))
        checks.append(Check("Addresses of attachments", holding.broken_addresses))
        post_migrate.connect(holding.survey, sender=self)
