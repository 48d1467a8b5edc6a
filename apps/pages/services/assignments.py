"""A person's tasks in all pages: finding them, and ticking one."""

import copy
from typing import NamedTuple

from django.db import transaction

from apps.accounts.models import User
from apps.core.bulk import in_batches
from apps.core.errors import NotFound
from apps.core.roles import Role
from apps.pages.access import open_to, require_editor, visible_pages
from apps.pages.assignments import Task, open_tasks_of, tasks_in
from apps.pages.coediting import log
from apps.pages.models import Page
from apps.pages.searching import PageSource
from apps.pages.services import editing, revisions
from apps.richtext.document import attrs
from apps.search.engine import Lookup
from apps.search.terms import link_term

MOST_PAGES, MOST_TASKS = 200, 500


class Assigned(NamedTuple):
    task: Task
    page_id: str
    page_title: str
    may_tick: bool


def open_tasks(actor: User) -> list[Assigned]:
    """The earliest date first, and then those without one, from the newest page."""
    lookup = Lookup([])
    PageSource().add_to(lookup, actor)
    ids = [key for (key,) in lookup.find([[link_term(open_tasks_of(actor.pk))]], MOST_PAGES, "entry.key")]
    if not ids:
        return []
    editable = set(Page.objects.filter(open_to(actor, Role.EDITOR), pk__in=ids).values_list("pk", flat=True))
    found = [
        Assigned(task, page.pk, page.title, page.pk in editable)
        for page in in_batches(visible_pages(actor).defer(None).filter(pk__in=ids, is_template=False), 20)
        for task in tasks_in(page.content)
        if actor.pk in task.people and not task.checked
    ]
    found.sort(key=lambda each: each.page_id, reverse=True)
    return sorted(found, key=lambda each: each.task.due or "~")[:MOST_TASKS]


@transaction.atomic
def tick_task(*, actor: User, page: Page, task_id: str, checked: bool, writer: str) -> Assigned:
    require_editor(actor, page)
    page = revisions.lock_page(page)
    if shared := log.locked(page.pk):
        editing.fold_shared_text(page, shared)
    content = copy.deepcopy(page.content)
    task = next((each for each in tasks_in(content) if each.id == task_id), None)
    if task is None:
        raise NotFound("That task has been reworded or removed")
    task.node["attrs"] = attrs(task.node) | {"checked": checked}
    editing.apply_edit(
        page, editing.Edit({"content": content}, writer, base_revision=page.revision), author=actor
    )
    return Assigned(task, page.pk, page.title, may_tick=True)
