from django.apps import AppConfig


class ListsConfig(AppConfig):
    name = "apps.lists"

    def ready(self) -> None:
        from apps.attachments.holding import keepers
        from apps.core.events.following import followers
        from apps.lists.attaching import ListKeeper
        from apps.lists.kinds import ListKind, RowKind
        from apps.lists.live import follow
        from apps.things.kinds import register

        followers.append(follow)
        keepers["list"] = ListKeeper()
        register(ListKind(), RowKind())
