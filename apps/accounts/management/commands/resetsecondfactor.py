from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError

from apps.accounts.models import User
from apps.accounts.second_factor.services import reset_second_factor


class Command(BaseCommand):
    help = "Turn off someone's two-factor authentication, when they have lost both their app and their codes."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")

    def handle(self, *args: Any, email: str, **options: Any) -> None:
        user = User.objects.filter(email=email.lower()).first()
        if not (user and reset_second_factor(actor=None, user=user)):
            raise CommandError(f"there is no account with a second factor for {email}")
        self.stdout.write(f"{user.email} can now log in without a code.")
