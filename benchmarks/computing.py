"""Adding a formula to a long list while someone saves, and editing a row that others are computed from."""

import itertools
import time
from typing import Any

from benchmarks.harness import running_server, seconds

PROJECT_SIZE = 20
BATCH = 5000
numbers = itertools.count(1)


def send(api: Any, method: str, address: str, body: dict[str, Any] | None = None) -> dict[str, Any]:
    return api.request(method, address, json=body, timeout=600).raise_for_status().json()


def extend(api: Any, url: str, *fields: dict[str, Any], **options: Any) -> None:
    present = send(api, "GET", url)["data"]["schema"]["fields"]
    send(api, "PUT", url, {"schema": {"fields": [*present, *fields]}, **options})


def new_list(api: Any, title: str, *fields: dict[str, Any]) -> str:
    schema = {"fields": [{"key": "name", "type": "text"}, {"key": "hours", "type": "number"}, *fields]}
    return "/api/lists/" + send(api, "POST", "/api/lists", {"title": title, "schema": schema})["data"]["id"]


def add(api: Any, url: str, cells: list[dict[str, Any]]) -> list[str]:
    batches = (cells[start : start + BATCH] for start in range(0, len(cells), BATCH))
    replies = (
        send(api, "PATCH", f"{url}/data", {"rows": [{"data": each} for each in some]}) for some in batches
    )
    return [row["id"] for reply in replies for row in reply["rows"]]


def edit_time(api: Any, row: str) -> float:
    return seconds(lambda: send(api, "PATCH", row, {"data": {"hours": next(numbers)}}), 31)


def measure(api: Any, count: int) -> tuple[float, float]:
    """The seconds that a formula takes to fill in, and those of an edit that three computed cells follow."""
    projects = new_list(api, "Projects")
    tasks = new_list(
        api, "Tasks", {"key": "project", "type": "relation", "listId": projects.rpartition("/")[2]}
    )
    homes = add(api, projects, [{"name": f"Project {n}"} for n in range(count // PROJECT_SIZE)])
    cells = [
        {"name": f"Task {n}", "hours": n % 9, "project": [homes[n // PROJECT_SIZE]]} for n in range(count)
    ]
    row = f"{tasks}/data/{add(api, tasks, cells)[count // 2]}"
    plain = edit_time(api, row)

    start, saves, shown = time.perf_counter(), [], set()
    extend(
        api,
        tasks,
        {"key": "cost", "type": "formula", "formula": "IF([hours] > 4, [hours] * 80, 100)"},
        background=True,
    )
    asked = time.perf_counter() - start
    while progress := send(api, "GET", tasks)["data"]["computing"]:
        shown.add(progress["done"])
        saves.append(seconds(lambda: send(api, "PATCH", row, {"data": {"hours": next(numbers)}}), 1))
        time.sleep(0.05)
    filled = time.perf_counter() - start
    print(f"{count:,} rows: a formula is filled in after {filled:.1f} s, showing {len(shown)} stages")
    print(f"  the request that adds it took {asked * 1000:.0f} ms")
    print(f"  {len(saves)} saves meanwhile took at most {max(saves) * 1000:.0f} ms")

    rollup = {"key": "cost", "type": "rollup", "relation": "tasks", "function": "sum", "field": "cost"}
    extend(api, projects, rollup, {"key": "gross", "type": "formula", "formula": "[cost] * 1.2"})
    computed = edit_time(api, row)
    print(f"  an edit: {plain * 1000:.0f} ms before, {computed * 1000:.0f} ms with three cells to compute")
    return filled, computed


def crowded_edit(api: Any, count: int) -> float:
    """Of one of the many tasks that a single project sums."""
    projects = new_list(api, "Projects")
    tasks = new_list(
        api, "Tasks", {"key": "project", "type": "relation", "listId": projects.rpartition("/")[2]}
    )
    extend(
        api,
        projects,
        {"key": "sum", "type": "rollup", "relation": "tasks", "function": "sum", "field": "hours"},
    )
    home = add(api, projects, [{"name": "Everything"}])
    return edit_time(api, f"{tasks}/data/{add(api, tasks, [{'hours': 1, 'project': home}] * count)[0]}")


with running_server() as server:
    client = server.sign_up()
    small, large = measure(client, 10_000), measure(client, 100_000)
    filling, editing = (many / few for many, few in zip(large, small, strict=True))
    print(f"ten times the rows: filling in takes {filling:.1f} times as long, and an edit {editing:.1f}")
    print(f"an edit of one of 10,000 rows that are summed: {crowded_edit(client, 10_000) * 1000:.0f} ms")
