from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError
from django.template.defaultfilters import filesizeformat

from apps.backups.instance import services
from apps.core.errors import AppError


class Command(BaseCommand):
    help = (
        "Write the database, attachments, home roots and secret key to one file. The server may be running."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "path", nargs="?", default=".", type=Path, help="a new file, or a directory for it"
        )
        parser.add_argument("--no-homes", action="store_true", help="leave out people's home roots")

    def handle(self, *args: Any, path: Path, no_homes: bool, **options: Any) -> None:
        path = path / services.dated_name() if path.is_dir() else path
        if path.exists():
            raise CommandError(f"{path} already exists.")
        try:
            services.back_up(path, homes=not no_homes, warn=self.stderr.write)
        except (AppError, OSError) as error:
            raise CommandError(f"no backup was written: {error}") from error
        self.stdout.write(f"Wrote {path} ({filesizeformat(path.stat().st_size)}).")
        self.stdout.write(f"Home roots are {'not ' * no_homes}in it. Mounted roots never are.")
        self.stdout.write("It holds the secret key and everyone's data, so keep it private.")
