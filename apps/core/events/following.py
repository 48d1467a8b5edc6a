"""A browser tab has one stream. Apps register here to add what its query asks for."""

from collections.abc import Callable

from rest_framework.request import Request

from apps.core.events.hub import Stream

followers: list[Callable[[Request, Stream], None]] = []
