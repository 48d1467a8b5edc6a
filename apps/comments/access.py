"""Whoever has a role on a thing may read its comments. That it is public is not enough."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from django.db.models import BooleanField, Func, Prefetch, Q, QuerySet
from django.db.models.expressions import RawSQL

from apps.accounts.models import User
from apps.comments.kinds import Commentable, commentable
from apps.comments.models import Comment, Thread
from apps.core.errors import Forbidden, NotFound
from apps.core.lookup import find
from apps.core.roles import Role, allows
from apps.things.access import access_thing, facts_of, role_given
from apps.things.kinds import AccessFacts, Thing, kinds_with

_USER, _WORKSPACE, _THREAD = "\x01user", "\x01workspace", "\x01thread"


@dataclass(frozen=True)
class Subject:
    """A thing whose comments someone may read."""

    kind: Commentable
    key: str
    facts: AccessFacts
    role: str

    @property
    def address(self) -> str:
        return self.kind.address(self.key)

    @property
    def container(self) -> str | None:
        return self.kind.container(self.facts)

    @property
    def writable(self) -> bool:
        return allows(self.role, Role.COMMENTER)


def subject_for(actor: User, address: str) -> Subject | None:
    """The trash makes no difference."""
    kind, key = commentable(address)
    facts = facts_of([address]).get(address)
    role = role_given(actor, facts._replace(public=False)) if facts else None
    return Subject(kind, key, facts, role) if facts and role else None


def access_subject(actor: User, address: str) -> tuple[Subject, Thing]:
    """One that is outside the trash."""
    kind, _ = commentable(address)
    thing = access_thing(actor, address)
    if subject := subject_for(actor, address):
        return subject, thing
    raise Forbidden(f"The comments on this {kind.noun} are only for those who have been given access to it")


def _whole_threads() -> QuerySet[Thread]:
    comments = Prefetch("comments", Comment.objects.select_related("author"))
    return Thread.objects.select_related("resolved_by").prefetch_related(comments)


def threads_on(subject: Subject) -> QuerySet[Thread]:
    return _whole_threads().filter(thing=subject.address)


def access_thread(actor: User, thread_id: str) -> Thread:
    thread = find(_whole_threads(), thread_id, "Thread")
    _require_readable(actor, thread, "Thread")
    return thread


def access_comment(actor: User, comment_id: str) -> Comment:
    comment = find(Comment.objects.select_related("thread", "author"), comment_id, "Comment")
    _require_readable(actor, comment.thread, "Comment")
    return comment


def _require_readable(actor: User, thread: Thread, what: str) -> None:
    try:
        access_subject(actor, thread.thing)
    except (Forbidden, NotFound) as error:
        raise NotFound(f"{what} not found") from error


def readable_sql(
    actor: User, column: str, among: tuple[Commentable, ...], workspace_id: str | None = None
) -> tuple[str, list[Any]]:
    """True where the column has the id of a thread, on one of these kinds, that the actor may read."""
    statement, values = _compiled(among, narrowed=bool(workspace_id))
    actual = {_USER: actor.pk, _WORKSPACE: workspace_id}
    return f"EXISTS ({statement.replace(_THREAD, column)})", [actual.get(each, each) for each in values]


@cache
def _compiled(among: tuple[Commentable, ...], *, narrowed: bool) -> tuple[str, tuple[Any, ...]]:
    """Building this costs the ORM more than a search takes."""
    each = (kind.readable_threads(_USER, _WORKSPACE if narrowed else None) for kind in among)
    threads = Thread.objects.filter(Q(*each, _connector=Q.OR), pk=RawSQL(_THREAD, ()))
    return threads.values("pk").query.sql_with_params()


class IsReadable(Func):
    """Filters rows by a column that has a thread's id."""

    output_field = BooleanField()

    def __init__(self, actor: User, column: str) -> None:
        super().__init__(column)
        self.actor = actor

    def as_sql(self, compiler: Any, connection: Any, *args: Any, **options: Any) -> tuple[str, Any]:
        column, _ = compiler.compile(self.get_source_expressions()[0])
        return readable_sql(self.actor, column, tuple(kinds_with(Commentable)))
