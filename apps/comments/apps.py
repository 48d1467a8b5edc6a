from django.apps import AppConfig


class CommentsConfig(AppConfig):
    name = "apps.comments"

    def ready(self) -> None:
        from apps.attachments.access import Holder, holders
        from apps.attachments.holding import keepers
        from apps.comments.attaching import ThreadKeeper, visible_links
        from apps.comments.live import follow
        from apps.comments.models import ThreadAttachment
        from apps.comments.searching import ThreadSource
        from apps.core.events.following import followers
        from apps.things.kinds import register

        holders.append(Holder(ThreadAttachment.objects.all, visible_links))
        keepers["thread"] = ThreadKeeper()
        followers.append(follow)
        register(ThreadSource())
