from django.apps import AppConfig

from apps.core.verification import Check, checks


class PagesConfig(AppConfig):
    name = "apps.pages"

    def ready(self) -> None:
        from apps.attachments.access import Holder, holders
        from apps.attachments.holding import keepers
        from apps.pages.models import PageAttachment
        from apps.pages.searching import PageSource
        from apps.pages.services import attaching, repair
        from apps.search.sources import register

        holders.append(Holder(PageAttachment.objects.all, attaching.visible_links))
        keepers["page"] = attaching.PageKeeper()
        checks.append(Check("Page trees", repair.tree_problems, repair.repair_trees))
        register(PageSource())
