from django.apps import AppConfig

from apps.core.verification import Check, checks


class TrashConfig(AppConfig):
    name = "apps.trash"

    def ready(self) -> None:
        from apps.trash import mirroring

        checks.append(Check("The trash", mirroring.problems, mirroring.repair))
