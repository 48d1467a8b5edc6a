"""Says what would be affected, before a column, a row or a list that others depend on is deleted."""

from collections.abc import Iterable

from apps.accounts.models import User
from apps.core.templatetags.ui import counted
from apps.lists.access import lists_of
from apps.lists.computing.cells import RowSet
from apps.lists.computing.family import Family, Place
from apps.lists.models import List
from apps.lists.related import columns_in
from apps.lists.services.relations import relations_of
from apps.lists.view_settings import name_of


def _names(reader: User, family: Family, places: Iterable[Place]) -> dict[Place, str]:
    """Nothing is told of a list that the reader cannot open."""
    places = sorted(places)
    readable = lists_of(reader).filter(pk__in={list_id for list_id, _ in places})
    titles = dict(readable.values_list("pk", "title")) if places else {}
    return {
        place: f"“{family[place].label}” in “{titles[place[0]]}”"
        if place[0] in titles
        else "A column of a list that you cannot open"
        for place in places
    }


def of_change(
    actor: User, table: List, before: Family, after: Family, ways_back: Iterable[Place]
) -> list[str]:
    """Of a change of this list's columns."""
    kept = [
        (place, before.recipes[place], recipe)
        for place, recipe in after.recipes.items()
        if place in before.recipes
    ]
    broken = [place for place, old, new in kept if new.problem and not old.problem]
    failing = {*broken, *after.dependents(broken)}
    misled = [
        place
        for place, old, new in kept
        if place not in failing
        and before[place].formula == after[place].formula
        and old.input_types != new.input_types
        and not old.problem
    ]
    sentences = [
        *(f"{name} is its way back, and goes with it." for name in _names(actor, before, ways_back).values()),
        *(f"{name} depends on it, and would show #REF!." for name in _names(actor, after, failing).values()),
        *(
            f"{name} reads it as another type, and may go wrong."
            for name in _names(actor, after, misled).values()
        ),
    ]
    return list(dict.fromkeys([*sentences, *_filtering(table, before, after)]))


def _filtering(table: List, before: Family, after: Family) -> list[str]:
    """Not the first view: programs that know of no other expect its filters to give way unasked."""
    old, new = before.columns[table.pk], after.columns[table.pk]
    changed = {key for key in old if key not in new or new[key].value_type != old[key].value_type}
    views = table.views.filter(trashed_at=None).order_by("position", "id") if changed else ()
    return [
        f"The view “{name_of(view.settings)}” filters by it, and may show other rows."
        for view in views
        if any(each["key"] in changed for each in view.settings.get("filters", ()))
    ]


def of_list(reader: User, table: List) -> list[str]:
    family = Family.of(table)
    places = [
        place
        for place, sources in family.sources.items()
        if table.pk in sources and place[0] != table.pk and not family.tables[place[0]].trashed_at
    ]
    names = dict.fromkeys(_names(reader, family, places).values())
    return [f"{name} draws on this list, and shows nothing until it is restored." for name in names]


def of_rows(reader: User, table: List, row_ids: Iterable[str]) -> list[str]:
    family = Family.of(table)
    seen = columns_in(family, reader, table.pk)
    relations = [column for column in relations_of(family, table.pk) if not seen[column.key].withheld]
    rows = RowSet(family).load(table.pk, set(row_ids)) if relations else []
    going, sentences = {row.pk for row in rows}, []
    for column in relations:
        if linked := {pk for row in rows for pk in row.data.get(column.key, ())} - going:
            back, title = family[column.list_id, column.reverse], family.tables[column.list_id].title
            links = "links" if len(linked) == 1 else "link"
            sentences.append(f"{counted(len(linked), 'row')} of “{title}” {links} here, in “{back.label}”.")
    return sentences
