from django.apps import AppConfig

from apps.core.verification import Check, checks


class AttachmentsConfig(AppConfig):
    name = "apps.attachments"

    def ready(self) -> None:
        from apps.attachments.services import storage_problems

        checks.append(Check("Attachments", storage_problems))
