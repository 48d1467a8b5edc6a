from django.apps import AppConfig

from apps.core.verification import Check, checks


class PagesConfig(AppConfig):
    name = "apps.pages"

    def ready(self) -> None:
        from apps.pages.services import repair

        checks.append(Check("Page trees", repair.tree_problems, repair.repair_trees))
