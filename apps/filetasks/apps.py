from django.apps import AppConfig


class FileTasksConfig(AppConfig):
    name = "apps.filetasks"
    verbose_name = "Files"

    def ready(self) -> None:
        from apps.core.events.following import followers
        from apps.filetasks.kinds import FileKind, RootKind
        from apps.filetasks.live import follow
        from apps.filetasks.running.runner import FileTasks
        from apps.jobs import kinds
        from apps.things.kinds import register

        followers.append(follow)
        register(FileKind(), RootKind())
        kinds.register(FileTasks())
