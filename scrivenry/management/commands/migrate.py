from typing import Any

from django.core.management.commands import migrate

from scrivenry.preparing import prepare


class Command(migrate.Command):
    help = f"{migrate.Command.help} First finishes a restore that was interrupted."

    def handle(self, *args: Any, **options: Any) -> Any:
        if not (options["plan"] or options["check_unapplied"]):
            prepare(self.stdout.write)
        return super().handle(*args, **options)
