from django.apps import AppConfig


class CommentsConfig(AppConfig):
    name = "apps.comments"

    def ready(self) -> None:
        from apps.attachments.holding import more_texts
        from apps.comments.attaching import comment_texts
        from apps.comments.live import follow
        from apps.comments.searching import CommentSource
        from apps.core.events.following import followers
        from apps.things.kinds import register

        more_texts.append(("page", comment_texts))
        followers.append(follow)
        register(CommentSource())
