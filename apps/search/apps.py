from django.apps import AppConfig
from django.db.models.signals import post_migrate

from apps.core.verification import Check, checks


class SearchConfig(AppConfig):
    name = "apps.search"

    def ready(self) -> None:
        from apps.search import upkeep

        checks.append(Check("Search index", upkeep.problems, upkeep.rebuild))
        post_migrate.connect(upkeep.rebuild_if_outdated, sender=self)
