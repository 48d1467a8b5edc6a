from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError

from apps.core.verification import Check, checks

SHOWN = 20


class Command(BaseCommand):
    help = "Check derived data. Exits 0 when it is sound."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--repair", action="store_true", help="rebuild what can be rebuilt")

    def handle(self, *args: Any, repair: bool, **options: Any) -> None:
        failed = [check.name for check in checks if not self.passes(check, repair)]
        if failed:
            advice = "" if repair else " Run `scrivenry verify --repair`."
            raise CommandError(f"Not sound: {', '.join(failed)}.{advice}")

    def passes(self, check: Check, repair: bool) -> bool:
        problems = list(check.problems())
        if problems and repair and check.repair:
            check.repair()
            found, problems = len(problems), list(check.problems())
            self.stdout.write(f"{check.name}: repaired {found - len(problems)}")
        self.stdout.write(f"{check.name}: {f'{len(problems)} wrong' if problems else 'sound'}")
        for problem in problems[:SHOWN]:
            self.stdout.write(f"  {problem}")
        return not problems
