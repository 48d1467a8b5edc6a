from django.apps import AppConfig


class CommentsConfig(AppConfig):
    name = "apps.comments"

    def ready(self) -> None:
        from apps.comments.live import follow
        from apps.comments.searching import CommentSource
        from apps.core.events.following import followers
        from apps.search.sources import register

        followers.append(follow)
        register(CommentSource())
