from types import SimpleNamespace

from tests.support.lists import Table, column
from tests.support.people import ok


def relation(key, other, back=None):
    return column(key, "relation", listId=other.id, **({"reverseLabel": back} if back else {}))


def rollup(key, through, function, field=None):
    return column(key, "rollup", relation=through, function=function, **({"field": field} if field else {}))


def formula(key, text, **more):
    return column(key, "formula", formula=text, **more)


def fields(table):
    return table.read()["schema"]["fields"]


def field(table, key):
    return next(each for each in fields(table) if each["key"] == key)


def extend(table, *columns, **options):
    return table.reshape(*fields(table), *columns, **options)


def without(table, key, **options):
    return table.reshape(*(each for each in fields(table) if each["key"] != key), **options)


def changed(table, key, details, **options):
    return table.reshape(
        *(each | details if each["key"] == key else each for each in fields(table)), **options
    )


def added(table, **cells):
    return ok(table.add(cells), 201)["data"]["id"]


def put(table, row_id, **cells):
    return table.person.patch(f"{table.url}/data/{row_id}", {"data": cells})


def row(table, row_id):
    return ok(table.person.get(f"{table.url}/data/{row_id}"))["data"]


def cells(table, row_id):
    return row(table, row_id)["rowData"]


def delete(table, row_id):
    return table.person.delete(f"{table.url}/data/{row_id}")


def undo(person, deletion):
    return person.post(f"/api/trash/{deletion['X-Trash-Id']}/undo")


def seen_by(person, table):
    return Table(person, id=table.id)


def garden(person):
    """Two projects and three tasks. A project sums its tasks' hours, and a task shows its share of that."""
    projects = Table(person, column("name"), column("rate", "number"), title="Projects")
    own = [column("name"), column("hours", "number"), column("done", "boolean")]
    tasks = Table(person, *own, relation("project", projects), title="Tasks")
    ok(extend(projects, rollup("hours", "tasks", "sum", "hours"), formula("cost", "[hours] * [rate]")))
    ok(extend(tasks, rollup("total", "project", "values", "hours"), formula("share", "[hours] / [total]")))
    shed, pond = added(projects, name="Shed", rate=10), added(projects, name="Pond", rate=20)
    return SimpleNamespace(
        projects=projects,
        tasks=tasks,
        shed=shed,
        pond=pond,
        roof=added(tasks, name="Roof", hours=6, project=[shed]),
        door=added(tasks, name="Door", hours=2, done=True, project=[shed]),
        dig=added(tasks, name="Dig", hours=5, project=[pond]),
    )
