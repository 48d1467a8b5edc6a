from django.apps import AppConfig


class ListsConfig(AppConfig):
    name = "apps.lists"

    def ready(self) -> None:
        from apps.attachments.access import Holder, holders
        from apps.attachments.holding import keepers
        from apps.core.events.following import followers
        from apps.lists.attaching import ListKeeper, visible_links
        from apps.lists.kinds import ListKind, RowKind
        from apps.lists.live import follow
        from apps.lists.models import ListAttachment
        from apps.things.kinds import register

        followers.append(follow)
        holders.append(Holder(ListAttachment.objects.all, visible_links))
        keepers["list"] = ListKeeper()
        register(ListKind(), RowKind())
