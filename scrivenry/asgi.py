"""The web application."""

import contextlib
import os
import resource

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "scrivenry.settings")

#: Each transfer holds a socket and a file or two, and systems start a process with as few as 256.
OPEN_FILES = 10_000

_django = get_wsgi_application()

from apps.backups.instance.journal import require_no_unfinished_restore  # noqa: E402
from apps.core.events.sockets import WithSockets  # noqa: E402
from apps.core.events.sse import WithStreams  # noqa: E402 - it needs Django to be set up.
from scrivenry.web.gateway import Gateway  # noqa: E402


def _allow_open_files() -> None:
    allowed, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = OPEN_FILES if most == resource.RLIM_INFINITY else min(OPEN_FILES, most)
    if allowed != resource.RLIM_INFINITY and allowed < wanted:
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, most))


require_no_unfinished_restore()
_allow_open_files()
application = WithSockets(WithStreams(Gateway(_django)))
