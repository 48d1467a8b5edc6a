from django.apps import AppConfig

from apps.core.verification import Check, checks


class FileTasksConfig(AppConfig):
    name = "apps.filetasks"
    verbose_name = "Files"

    def ready(self) -> None:
        from apps.core.events.following import followers
        from apps.filetasks.kinds import FileKind, RootKind
        from apps.filetasks.live import follow
        from apps.filetasks.running.runner import FileTasks
        from apps.filetasks.trash import checking
        from apps.jobs import kinds
        from apps.things.kinds import register

        followers.append(follow)
        checks.append(Check("Trashed files", checking.problems, checking.repair))
        register(FileKind(), RootKind())
        kinds.register(FileTasks())
