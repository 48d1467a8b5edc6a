from django.apps import AppConfig


class FileTasksConfig(AppConfig):
    name = "apps.filetasks"
    verbose_name = "Files"

    def ready(self) -> None:
        from apps.core.events.following import followers
        from apps.filetasks.live import follow
        from apps.filetasks.running.runner import FileTasks
        from apps.filetasks.searching import FileSource
        from apps.jobs import kinds
        from apps.things.kinds import register

        followers.append(follow)
        register(FileSource())
        kinds.register(FileTasks())
