from django.apps import AppConfig


class ListsConfig(AppConfig):
    name = "apps.lists"

    def ready(self) -> None:
        from apps.attachments.access import Holder, holders
        from apps.attachments.holding import keepers
        from apps.core.events.following import followers
        from apps.core.verification import Check, checks
        from apps.lists.attaching import ListKeeper, visible_links
        from apps.lists.computing import checking
        from apps.lists.kinds import ListKind, RowKind
        from apps.lists.listening import row_listeners
        from apps.lists.live import follow
        from apps.lists.models import ListAttachment
        from apps.lists.results import on_rows
        from apps.lists.trashing import TrashedColumns
        from apps.lists.view_kind import ViewKind
        from apps.things.kinds import register

        followers.append(follow)
        holders.append(Holder(ListAttachment.objects.all, visible_links))
        keepers["list"] = ListKeeper()
        row_listeners.append(on_rows)
        register(ListKind(), RowKind(), ViewKind(), TrashedColumns())
        checks.append(Check("Lists' links and computed cells", checking.problems, checking.repair))
