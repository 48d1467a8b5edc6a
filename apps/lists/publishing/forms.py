"""A form view's public link: it adds a row, and tells nothing of the others."""

from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from django.core import signing
from django.db import transaction
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.crypto import salted_hmac
from ulid import ULID

from apps.core import jsontext, ratelimit
from apps.core.errors import AppError, Invalid, RateLimited, TooMany
from apps.core.ids import new_ulid
from apps.links.access import count_visit
from apps.links.models import Link
from apps.lists.literals import Habits
from apps.lists.models import Row
from apps.lists.publishing.questions import Question, questions_of, read_answers
from apps.lists.publishing.sharing import SharedView
from apps.lists.services.rows import add_row_from_form
from apps.notifications.models import Notification, Status
from apps.notifications.services import MAILED_AFTER, notify

USUAL_WORDS = {"button": "Send", "thanks": "Thank you. Your answer has been recorded."}
NOTICE = "form_answer"


def form_screen(request: HttpRequest, link: Link, shared: SharedView) -> HttpResponse:
    return _draw(request, link, shared, questions_of(shared, QueryDict()))


def take_answer(request: HttpRequest, link: Link, shared: SharedView) -> HttpResponse:
    """Whatever is refused comes back in its fields."""
    questions = questions_of(shared, request.POST)
    try:
        count_visit(request)
        habits = _habits(request.POST.get("zone", ""))
        cells = read_answers(questions, request.POST, habits)
        row_id = _row_id(link, request.POST.get("ticket", ""), cells)
        if not Row.objects.filter(pk=row_id).exists():
            ratelimit.count("form_by_address", f"{link.pk}:{ratelimit.client_address(request)}")
            ratelimit.count("form", link.pk)
            _store(link, shared, cells, row_id)
    except (Invalid, RateLimited, TooMany) as error:
        return _draw(request, link, shared, questions, error)
    return redirect(f"{link.path}?sent=true")


def _draw(
    request: HttpRequest,
    link: Link,
    shared: SharedView,
    questions: list[Question],
    error: AppError | None = None,
) -> HttpResponse:
    words = {name: text for name, text in shared.view["form"].items() if text}
    zone = request.POST.get("zone", "")
    context = {
        "title": words.get("title", shared.table.title),
        "words": USUAL_WORDS | words,
        "link": link,
        "is_sent": error is None and "sent" in request.GET,
        "questions": questions,
        "first_fault": next((question for question in questions if question.problem), None),
        "problem": error and error.message,
        "ticket": _signer(link).sign(new_ulid()),
        "zone": zone and str(_habits(zone).zone),
    }
    response = render(request, "lists/shared/form.html", context, status=error.status if error else 200)
    for name, value in (error.headers if error else {}).items():
        response[name] = value
    return response


def _habits(zone: str) -> Habits:
    """The label of a time names the zone that this gives."""
    try:
        return Habits(zone=ZoneInfo(zone))
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return Habits()


def _signer(link: Link) -> signing.Signer:
    return signing.Signer(salt=f"lists.form:{link.pk}")


def _row_id(link: Link, ticket: str, cells: dict[str, Any]) -> str:
    """The same for the same answers on one copy of the form. Going back to change them makes another row."""
    try:
        drawn = ULID.from_str(_signer(link).unsign(ticket))
    except signing.BadSignature as error:
        raise Invalid("The form was out of date. Check your answers, and send it again.") from error
    digest = salted_hmac("lists.form", ticket.encode() + jsontext.dumps(cells), algorithm="sha256").digest()
    return str(ULID.from_bytes(drawn.bytes[:6] + digest[:10]))


@transaction.atomic
def _store(link: Link, shared: SharedView, cells: dict[str, Any], row_id: str) -> None:
    try:
        row = add_row_from_form(shared.table.pk, shared.presets | cells, row_id=row_id)
    except TooMany as error:
        raise TooMany("This form cannot take more answers. Tell whoever gave you its link.") from error
    except Invalid as error:  # Its words are for members, and may name a column that is not asked for.
        raise Invalid("The form has just been changed. Check your answers, and send it again.") from error
    if row:
        _tell_maker(link, shared, row)


def _tell_maker(link: Link, shared: SharedView, row: Row) -> None:
    """An unread notice counts further answers, and is mailed only once. The list is locked."""
    if not link.created_by:
        return
    title = shared.view["form"].get("title") or shared.table.title
    about = {"type": NOTICE, "thing": shared.table.address}
    unread = Notification.objects.filter(user=link.created_by, state=Status.UNREAD, archived_at=None, **about)
    notice = next((each for each in unread if each.metadata.get("viewId") == shared.id), None)
    if notice and isinstance(count := notice.metadata.get("answers"), int):
        notice.metadata["answers"] = count + 1
        notice.title, notice.link_url = f"{count + 1:,} new answers to “{title}”", shared.table.address
        notice.save(update_fields=["metadata", "title", "link_url"])
        return
    notify(
        recipient=link.created_by,
        title=f"A new answer to “{title}”",
        link_url=f"/row/{row.pk}",
        metadata={"viewId": shared.id, "answers": 1},
        mail_at=timezone.now() + MAILED_AFTER,
        **about,
    )
