from django.apps import AppConfig


class ListsConfig(AppConfig):
    name = "apps.lists"

    def ready(self) -> None:
        from apps.core.events.following import followers
        from apps.lists.live import follow

        followers.append(follow)
