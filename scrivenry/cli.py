"""The `scrivenry` command: Django's management commands, with start-up failures told in one line."""

import atexit
import gc
import os
import sys

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line
from django.db import DatabaseError, OperationalError

from scrivenry import __version__


def main() -> None:
    atexit.register(gc.freeze)  # Else a quarter of a short command goes on freeing memory as it ends.
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "scrivenry.settings")
    if sys.argv[1:] in (["--version"], ["version"]):
        print(__version__)
        return
    try:
        # Django would swallow a settings error here and report an unknown command instead.
        __import__(os.environ["DJANGO_SETTINGS_MODULE"])
        execute_from_command_line(["scrivenry", *sys.argv[1:]])
    except ImproperlyConfigured as error:
        sys.exit(f"scrivenry: {error}")
    except DatabaseError as error:
        # A bare DatabaseError is a damaged file. Its other subclasses are bugs, and need their traceback.
        if "--traceback" in sys.argv or type(error) not in (OperationalError, DatabaseError):
            raise
        sys.exit(f"scrivenry: cannot use the database: {str(error).strip().splitlines()[0]}")
