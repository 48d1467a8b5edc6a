import json
import re
from datetime import date
from functools import lru_cache
from typing import Any

from django import template
from django.conf import settings
from django.template.loader import render_to_string
from django.utils.html import json_script
from django.utils.safestring import mark_safe

from apps.accounts.models import User
from apps.core.trees import open_rows
from apps.home.sections import Section
from apps.pages import covers
from apps.pages.access import known_tags
from apps.pages.assignments import Task
from apps.pages.services.assignments import open_tasks
from apps.pages.sidebar import Level, Line, sections
from apps.richtext.document import attrs, children
from apps.richtext.shared import schema
from apps.richtext.to_text import to_text

TASKS_SHOWN = 10

register = template.Library()
register.filter(covers.cover_background)
register.filter(covers.cover_image)
register.filter(known_tags)


@register.simple_tag
def editor_settings() -> str:
    """For any screen on which an editor may open, as it does in a list's row."""
    known = {"largestFile": settings.MAX_ATTACHMENT_BYTES, "schema": schema.VERSION}
    return json_script(known, "editor-settings")


@register.inclusion_tag("pages/my_tasks.html", takes_context=True)
def my_tasks(context: dict[str, Any]) -> dict[str, Any]:
    tasks = open_tasks(context["request"].user)
    return {"user": context["request"].user, "tasks": tasks[:TASKS_SHOWN], "more": tasks[TASKS_SHOWN:]}


@register.filter
def without_name(task: Task, user: User) -> str:
    """Its words without the reader's own name and the date, which is shown beside it."""
    left_out: list[dict[str, Any]] = [{"userId": user.pk}, {"date": task.due}]
    words = [
        node
        for node in children(task.line)
        if not any(each.items() <= attrs(node).items() for each in left_out)
    ]
    return to_text({"type": "paragraph", "content": words}).strip(" :,–-") or task.text


@register.filter
def property_rows(properties: dict[str, Any]) -> list[tuple[str, str, Any]]:
    """Each property's name, the kind of control that edits it, and its value there."""
    return [(name, *_control(value)) for name, value in properties.items()]


def _control(value: Any) -> tuple[str, Any]:
    if isinstance(value, bool):
        return "checkbox", value
    if isinstance(value, list) and all(
        isinstance(item, str) and re.fullmatch(r"[^,\s]([^,\n]*[^,\s])?", item) for item in value
    ):
        return "list", ", ".join(value)
    if not isinstance(value, str):
        return "json", json.dumps(value, ensure_ascii=False)
    return "date" if _is_date(value) else "text", value


def _is_date(text: str) -> bool:
    try:
        return date.fromisoformat(text).isoformat() == text
    except ValueError:
        return False


@register.simple_tag(takes_context=True)
def page_sections(context: dict[str, Any], role: str) -> dict[Section, Level]:
    """Opened as the browser remembers them, and down to the page on screen."""
    open_ids = open_rows(context["request"], "pages")
    if page := context.get("page"):
        open_ids |= set(page.ancestor_ids)
    return sections(context["request"].user, context["workspace"].pk, role, open_ids)


@register.simple_tag(takes_context=True)
def tree_rows(context: dict[str, Any], level: Level) -> str:
    current_id = getattr(context.get("page"), "pk", None)
    pieces: list[str] = []
    for part, line in level.parts():
        if isinstance(line, Level):
            pieces.append(
                render_to_string("pages/tree_more.html", {"level": line, "workspace": context["workspace"]})
            )
        else:
            pieces.append("</ul></li>" if part == "end" else _row(line, part, line.row.id == current_id))
    return mark_safe("".join(pieces))


@lru_cache(maxsize=4000)
def _row(line: Line, part: str, is_current: bool) -> str:
    """Every screen draws dozens, and the same ones. All that one shows is in its arguments."""
    return render_to_string(
        "pages/tree_row.html", {"line": line, "row": line.row, "part": part, "is_current": is_current}
    )
