"""The columns and views that a new list can start with."""

from typing import Any, NamedTuple


class Starter(NamedTuple):
    fields: list[dict[str, Any]]
    #: The first is the list's own.
    views: list[dict[str, Any]]


def _field(key: str, label: str, kind: str, **details: Any) -> dict[str, Any]:
    return {"key": key, "label": label, "type": kind, **details}


def _select(key: str, label: str, colors: dict[str, str], kind: str = "select") -> dict[str, Any]:
    return _field(key, label, kind, options=list(colors), colors=colors)


def _where(key: str, operator: str, value: str) -> dict[str, str]:
    return {"key": key, "operator": operator, "value": value}


def _by(key: str, order: str = "asc") -> list[dict[str, str]]:
    return [{"key": key, "order": order}]


_NOTES = _field("notes", "Notes", "textarea")

STARTERS = {
    "blank": Starter(
        [
            _field("name", "Name", "text"),
            _field("status", "Status", "select", options=["To do", "Doing", "Done"]),
            _NOTES,
        ],
        [{}],
    ),
    "tasks": Starter(
        [
            _field("task", "Task", "text"),
            _select("status", "Status", {"To do": "gray", "Doing": "blue", "Done": "green"}),
            _field("assignee", "Assignee", "person"),
            _field("due", "Due", "date"),
            _select("priority", "Priority", {"High": "red", "Medium": "yellow", "Low": "gray"}),
            _field(
                "overdue",
                "Overdue",
                "formula",
                formula='AND(NOT(ISBLANK([due])), [due] < TODAY(), [status] <> "Done")',
            ),
        ],
        [
            {"name": "All tasks"},
            {"name": "Board", "layout": "board", "group": "status", "hidden": ["overdue"]},
            {"name": "Calendar", "layout": "calendar", "dateKey": "due"},
            {
                "name": "My tasks",
                "filters": [_where("assignee", "eq", "me"), _where("status", "ne", "Done")],
                "sorts": _by("due"),
            },
            {"name": "Overdue", "filters": [_where("overdue", "eq", "true")], "sorts": _by("due")},
        ],
    ),
    "contacts": Starter(
        [
            _field("name", "Name", "text"),
            _field("company", "Company", "text"),
            _field("email", "Email", "email"),
            _field("phone", "Phone", "text"),
            _select(
                "tags", "Tags", {"Customer": "green", "Supplier": "blue", "Partner": "purple"}, "multiselect"
            ),
            _field("follow_up", "Follow up", "date"),
            _field("photo", "Photo", "attachment"),
            _NOTES,
        ],
        [
            {"name": "Everyone"},
            {"name": "By company", "tableGroup": "company", "sorts": _by("name")},
            {"name": "Cards", "layout": "gallery", "coverKey": "photo", "hidden": ["follow_up", "notes"]},
            {
                "name": "To follow up",
                "filters": [_where("follow_up", "lte", "today+7")],
                "sorts": _by("follow_up"),
            },
        ],
    ),
    "reading": Starter(
        [
            _field("title", "Title", "text"),
            _field("author", "Author", "text"),
            _select("status", "Status", {"To read": "gray", "Reading": "blue", "Finished": "green"}),
            _select("kind", "Kind", {"Book": "purple", "Article": "teal", "Paper": "olive"}),
            _select("rating", "Rating", {"★" * stars: "yellow" for stars in range(5, 0, -1)}),
            _field("link", "Link", "url"),
            _field("finished", "Finished on", "date"),
            _field("cover", "Cover", "attachment"),
        ],
        [
            {"name": "Everything"},
            {"name": "Board", "layout": "board", "group": "status", "hidden": ["link", "finished", "cover"]},
            {"name": "Shelf", "layout": "gallery", "coverKey": "cover", "hidden": ["link", "finished"]},
            {
                "name": "Finished",
                "filters": [_where("status", "eq", "Finished")],
                "sorts": _by("finished", "desc"),
            },
        ],
    ),
}
