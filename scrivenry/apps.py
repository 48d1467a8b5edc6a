from importlib import import_module

from django.apps import AppConfig


class ScrivenryConfig(AppConfig):
    name = "scrivenry"

    def ready(self) -> None:
        import_module("scrivenry.celery")  # Shared tasks bind to this Celery app.
