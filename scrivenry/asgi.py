"""The web application.

Ordinary requests go to Django's WSGI handler on a fixed pool of threads. Django's ASGI handler would
give each request its own thread and database connection, which is slower.
"""

import os
from typing import Any, cast

from a2wsgi import WSGIMiddleware
from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "scrivenry.settings")

THREADS = 12

_django = WSGIMiddleware(cast(Any, get_wsgi_application()), workers=THREADS)

from apps.core.events.sockets import WithSockets  # noqa: E402
from apps.core.events.sse import WithStreams  # noqa: E402 - it needs Django to be set up.

application = WithSockets(WithStreams(_django))
