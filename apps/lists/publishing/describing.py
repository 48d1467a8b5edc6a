"""Tells whoever shares a view what its visitors will get."""

from collections.abc import Iterable

from apps.core.templatetags.ui import counted
from apps.links.access import link_to, links_to
from apps.lists.columns import Column
from apps.lists.portions import portion
from apps.lists.presenting import display
from apps.lists.publishing.sharing import SharedView
from apps.lists.view_settings import closed_to_visitors, name_of


def heading(shared: SharedView) -> str:
    return f"Public link to the {'form' if shared.is_form else 'view'} “{shared.view['name']}”"


def summary(shared: SharedView) -> str:
    name = shared.view["name"]
    if shared.is_form:
        return f"Anyone with the link can fill in the form “{name}”, which adds a row. They see no rows."
    heading = "title and description" if shared.is_first else "title and description, and the view’s name"
    return f"Anyone with the link can read the view “{name}”, with the list’s {heading}."


def details(shared: SharedView) -> list[str]:
    sentences = _of_form(shared) if shared.is_form else [_rows(shared), *_columns(shared), *_left_out(shared)]
    return [*sentences, *_other_links(shared)]


def _named(columns: Iterable[Column]) -> str:
    return ", ".join(column.label for column in columns) or "none"


def _of_form(shared: SharedView) -> list[str]:
    sentences = [f"Questions: {_named(shared.asked)}. A column that is added later is asked for too."]
    hidden = shared.view["hidden"]
    others = [each for each in shared.all_columns.values() if not (each.is_computed or each in shared.asked)]
    if for_members := [column for column in others if column.key not in hidden]:
        sentences.append(f"Only members are asked for: {_named(for_members)}.")
    presets = shared.presets
    if given := [
        f"{each.label}: {display(each, presets[each.key])}" for each in others if each.key in presets
    ]:
        sentences.append(f"Each new row gets {', '.join(given)}.")
    if required := [column for column in others if column.required and column.key not in presets]:
        sentences.append(f"Left empty in visitors’ rows, though the list requires them: {_named(required)}.")
    return [*sentences, "Whoever makes the link hears of new answers in their inbox."]


def _rows(shared: SharedView) -> str:
    if reason := closed_to_visitors(shared.view, shared.all_columns):
        return f"Rows: none for now. {reason} Change the view’s filters to show rows again."
    if not shared.view["filters"]:
        return f"Rows: all, now {shared.table.row_count:,}, since the view has no filter."
    total, whole = portion(shared.selection(), 0, 1).total, counted(shared.table.row_count, "row")
    warning = "If an editor changes them, the link follows."
    return f"Rows: those that pass its filters, now {total:,} of {whole}. {warning}"


def _columns(shared: SharedView) -> list[str]:
    sentences = [f"Columns: {_named(shared.columns.values())}. One that is added later shows too."]
    if files := [column for column in shared.columns.values() if column.value_type == "attachment"]:
        sentences.append(f"Visitors can download the files in: {_named(files)}.")
    hidden = [shared.all_columns[key] for key in shared.view["hidden"]]
    withheld = [each for each in shared.all_columns.values() if each.withheld and each not in hidden]
    if withheld:
        sentences.append(f"Left out, because they draw on other rows: {_named(withheld)}.")
    return [
        *sentences,
        f"Not shown: {f'{_named(hidden)}, ' if hidden else ''}rows’ pages, comments and history.",
    ]


def _left_out(shared: SharedView) -> list[str]:
    """What the view does with a column that is not shown, and so does not do for visitors."""
    view = shared.view
    setting, lacking = {
        "table": ("tableGroup", "groups"),
        "board": ("group", "lanes"),
        "calendar": ("dateKey", "calendar"),
        "gallery": ("coverKey", "covers"),
    }[view["layout"]]
    sentences = []
    if view[setting] and not shared.chosen(setting):
        label = shared.all_columns[view[setting]].label
        sentences.append(f"Visitors get no {lacking}, since “{label}” is not shown.")
    if unsorted := [shared.all_columns[each["key"]] for each in view["sorts"] if each not in shared.sorts]:
        sentences.append(f"Their rows are not sorted by what is not shown: {_named(unsorted)}.")
    return sentences


def _other_links(shared: SharedView) -> list[str]:
    views = shared.table.views.filter(trashed_at=None).exclude(pk=shared.id)
    keys = [link.key for link in links_to("view", views)]
    names = [name_of(view.settings) for view in views.filter(pk__in=keys).order_by("position", "id")]
    if not shared.is_first and link_to(shared.table.address):
        names.insert(0, name_of(shared.table.view))
    return [f"Other views with a link of their own: {', '.join(names)}."] if names else []
