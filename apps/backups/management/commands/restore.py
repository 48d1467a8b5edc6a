from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError

from apps.backups.instance import restoring
from apps.core.errors import AppError
from apps.core.occupancy import occupying


class Command(BaseCommand):
    help = "Fill this instance from a file that `scrivenry backup` wrote. Stop the server first."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("path", type=Path)
        parser.add_argument("--overwrite", action="store_true", help="replace an instance that is not empty")

    def handle(self, *args: Any, path: Path, overwrite: bool, **options: Any) -> None:
        try:
            with occupying(alone=True, refusal="this instance is in use. Stop the server first."):
                restoring.restore(path, overwrite=overwrite, say=self.stdout.write)
        except (AppError, OSError) as error:
            raise CommandError(str(error)) from error
        self.stdout.write(f"Restored {path}. `scrivenry verify` checks the result.")
