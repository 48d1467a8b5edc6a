from django.apps import AppConfig


class ImportsConfig(AppConfig):
    name = "apps.imports"

    def ready(self) -> None:
        from apps.imports.services.running import Imports
        from apps.jobs import kinds

        kinds.register(Imports())
