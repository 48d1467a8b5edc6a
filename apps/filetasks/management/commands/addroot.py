from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError

from apps.accounts.models import User
from apps.core.errors import AppError
from apps.filetasks import searching
from apps.filetasks.places import Storage
from apps.filetasks.services.roots import mount


class Command(BaseCommand):
    help = "Mount a directory as a storage root, and grant it to someone. Run it again for each person."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("alias", help="the first part of every path in it")
        parser.add_argument("path", help="an existing directory")
        parser.add_argument("--user", required=True, metavar="EMAIL")
        parser.add_argument("--read-only", action="store_true")

    def handle(self, *args: Any, alias: str, path: str, user: str, read_only: bool, **options: Any) -> None:
        account = User.objects.filter(email=user.lower()).first()
        if account is None:
            raise CommandError(f"there is no account for {user}")
        try:
            root = mount(alias=alias, path=path, user=account, read_only=read_only)
        except AppError as error:
            raise CommandError(error.message) from error
        self.stdout.write(
            f"{account.email} can now {'read' if read_only else 'use'} {root.path} as '{alias}'."
        )
        self.stdout.write("Reading the names of its files, for search...")
        searching.refresh(Storage(account).locate(alias))
