from django.apps import AppConfig
from django.db.models import CharField, TextField

from apps.core.folding import ContainsInAnyCase


class CoreConfig(AppConfig):
    name = "apps.core"

    def ready(self) -> None:
        for field in (CharField, TextField):
            field.register_lookup(ContainsInAnyCase)
