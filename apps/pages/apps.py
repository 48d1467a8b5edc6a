from django.apps import AppConfig

from apps.core.verification import Check, checks


class PagesConfig(AppConfig):
    name = "apps.pages"

    def ready(self) -> None:
        from apps.attachments.access import Holder, holders
        from apps.attachments.holding import keepers
        from apps.lists.listening import row_listeners
        from apps.lists.presenting import row_extras
        from apps.pages.access import pages_of
        from apps.pages.kinds import PageKind
        from apps.pages.models import Page, PageAttachment
        from apps.pages.services import attaching, leaving, repair, row_pages
        from apps.things.kinds import register
        from apps.things.orphans import erasers
        from apps.workspaces.members import after_leaving
        from apps.workspaces.services import before_erasing, page_counters

        holders.append(Holder(PageAttachment.objects.all, attaching.visible_links))
        keepers["page"] = attaching.PageKeeper()
        checks.append(Check("Page trees", repair.tree_problems, repair.repair_trees))
        checks.append(Check("Pages' access", repair.inheritance_problems, repair.repair_inheritance))
        checks.append(Check("Rows' pages", row_pages.problems, row_pages.repair))
        row_extras.append(row_pages.page_ids)
        row_listeners.append(row_pages.rows_changed)
        erasers[Page] = row_pages.erase
        after_leaving.append(leaving.member_left)
        before_erasing.append(leaving.workspace_erased)
        page_counters.append(lambda actor, workspace: pages_of(actor).filter(workspace=workspace).count())
        register(PageKind())
