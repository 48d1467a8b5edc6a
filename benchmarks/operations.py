"""Each common operation as a multiple of the floor, over HTTP with 16 connections and two web processes.

With DATABASE_URL and REDIS_URL set, it measures those. `--quick` leaves out the 50,000 pages.
"""

import statistics
import sys
from collections.abc import Callable
from itertools import count

from benchmarks.harness import load_pages, running_server
from benchmarks.load import rate, request
from benchmarks.pages import COMMON, RARE, page_id, paragraphs, title
from tests.support.documents import doc

ROUNDS, SECONDS = 5, 1.5
TARGETS = {"get": 2, "list": 3, "create": 5, "update": 5, "search rare": 4, "search common": 8, "render": 8}
SCALED = ("get", "list", "create", "update")
TEXTS = [doc(*paragraphs(-number)) for number in range(1, 200)]
turns = count()


def operations(key: dict, cookie: dict, workspace: str, pages: int) -> dict[str, Callable[[int], bytes]]:
    def any_page(number: int) -> str:
        return page_id(number * 7919 % pages)

    def create(number: int) -> bytes:
        body = {"workspace_id": workspace, "parent_id": page_id(pages - 1 - number % 500)}
        return request(
            "POST", "/api/v1/pages", key, {**body, "title": title(number), "content": TEXTS[number % 199]}
        )

    def update(_: int) -> bytes:
        turn = next(turns)
        return request(
            "PATCH", f"/api/v1/pages/{page_id(1000 + turn % 4000)}", key, {"content": TEXTS[turn % 199]}
        )

    return {
        "floor": lambda _: request("GET", f"/floor/{workspace}", {}),
        "get": lambda n: request("GET", f"/api/v1/pages/{any_page(n)}?include_blocks=true", key),
        "list": lambda n: request("GET", f"/api/v1/pages?parent_id={page_id(n % 90)}", key),
        "search rare": lambda _: request("GET", f"/api/v1/search?q={RARE}", key),
        "search common": lambda _: request("GET", f"/api/v1/search?q={COMMON}", key),
        "render": lambda n: request("GET", f"/page/{page_id(20 + n % 1000)}", cookie),
        "update": update,
        "create": create,
    }


def in_floors(port: int, makers: dict[str, Callable[[int], bytes]], names: list[str]) -> dict[str, float]:
    """The floor is taken beside each, since a machine's speed drifts."""
    costs, floors = {}, []
    for name in names:
        rate(port, makers[name], SECONDS / 4)
        pairs = [
            (rate(port, makers["floor"], SECONDS / 2), rate(port, makers[name], SECONDS))
            for _ in range(ROUNDS)
        ]
        costs[name] = statistics.median(floor / own for floor, own in pairs)
        floors += [floor for floor, _ in pairs]
    print(f"the floor: {statistics.median(floors):,.0f} requests a second")
    return costs


with running_server("--workers", "2", DJANGO_SETTINGS_MODULE="benchmarks.floor") as server:
    client = server.sign_up()
    key = {"Authorization": server.script_of(client).headers["authorization"]}
    cookie = {"Cookie": f"sessionid={client.cookies['sessionid']}"}
    workspace = client.get("/api/workspace").json()["id"]

    load_pages(server, 0, 5000)
    makers = operations(key, cookie, workspace, 5000)
    small = in_floors(server.port, makers, [name for name in makers if name in TARGETS])
    for name, target in TARGETS.items():
        print(f"{name:14} {small[name]:5.1f} floors (target {target})")

    if "--quick" not in sys.argv:
        load_pages(server, 5000, 50_000)
        large = in_floors(server.port, operations(key, cookie, workspace, 50_000), list(SCALED))
        for name in SCALED:
            print(f"{name:14} {large[name] / small[name]:5.2f} times as much at 50,000 pages (target 1.3)")
