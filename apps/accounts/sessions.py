"""Django's database sessions, with the query that every request makes compiled once."""

from django.contrib.sessions.backends import db
from django.contrib.sessions.models import Session
from django.utils import timezone

from apps.core.prepared import Prepared

_live = Prepared(lambda key, now: Session.objects.filter(session_key=key, expire_date__gt=now))


def _live_session(key: str) -> Session | None:
    return _live.first(key, timezone.now()) if key.isalnum() else None


def is_live(key: str) -> bool:
    return _live_session(key) is not None


class SessionStore(db.SessionStore):
    #: The key that the request came with, if it proved to be this instance's.
    found_key: str | None = None

    def _get_session_from_db(self) -> Session | None:
        if session := _live_session(self.session_key or ""):
            self.found_key = session.session_key
        else:
            self._session_key = None
        return session
