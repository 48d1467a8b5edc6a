"""What restrictions, groups and comments add to reading 50,000 pages; and restricting or moving 10,000.

Two servers have the same pages, and take turns to answer the same requests.
"""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable

import httpx

from benchmarks.harness import load_pages, running_server, seconds
from benchmarks.pages import COMMON, RARE, page_id
from benchmarks.team import PAGES
from tests.support.server import Server

TURNS, TARGET = 300, 1.3


def prepare(server: Server, *steps: str) -> None:
    subprocess.run([sys.executable, "-m", "benchmarks.team", *steps], env=server.env, check=True)


def readings(team: httpx.Client) -> dict[str, Callable[[httpx.Client, int], httpx.Response]]:
    """Of pages that both readers can open, or the team's server would be spared work."""
    open_ids = [page["id"] for page in team.get("/api/pages").json()["pages"] if page["id"].isdecimal()]
    parents = sorted(open_ids)[:100]

    def any_page(turn: int) -> str:
        return open_ids[turn * 7919 % len(open_ids)]

    return {
        "get": lambda client, turn: client.get(f"/api/pages/{any_page(turn)}"),
        "list 50 children": lambda client, turn: client.get(f"/api/pages?parent_id={parents[turn % 100]}"),
        "list 50 newest": lambda client, _: client.get("/api/pages?limit=50"),
        "search, rare": lambda client, _: client.get(f"/api/search?q={RARE}"),
        "search, common": lambda client, _: client.get(f"/api/search?q={COMMON}"),
        "sidebar, on the emptiest screen": lambda client, _: client.get("/settings"),
        "a page with its sidebar": lambda client, turn: client.get(f"/page/{any_page(turn)}"),
        "Home": lambda client, _: client.get("/"),
    }


def compare(plain: httpx.Client, team: httpx.Client, only: str = "") -> None:
    for name, read in readings(team).items():
        times: dict[httpx.Client, list[float]] = {plain: [], team: []}
        for turn in range(TURNS if name.startswith(only) else 0):
            for client, own in times.items():
                start = time.perf_counter()
                read(client, turn).raise_for_status()
                own.append(time.perf_counter() - start)
        if times[team]:
            alone, shared = (statistics.median(own) for own in times.values())
            print(f"  {name:32} {shared * 1000:5.1f} ms, {shared / alone:.2f} times (target {TARGET})")


def change_a_subtree(client: httpx.Client) -> None:
    def move(page: str, parent: str | None, **more: str) -> None:
        client.post(
            "/api/pages/move", json={"pageId": page, "newParentId": parent, **more}
        ).raise_for_status()

    def restrict(page: str) -> None:
        client.patch("/api/access", json={"thing": f"/page/{page}", "inherits": False}).raise_for_status()

    big, small, target = (client.post("/api/pages", json={}).json()["page"]["id"] for _ in range(3))
    for number in range(4):
        move(page_id(number), big)
    other = client.post("/api/workspaces", json={"name": "Other"}).json()["workspace"]["id"]
    changes = {
        "restrict": restrict,
        "move": lambda page: move(page, target),
        "move to another workspace": lambda page: move(page, None, toWorkspaceId=other),
    }
    for name, change in changes.items():
        one, many = (seconds(lambda: change(page), runs=1) for page in (small, big))  # noqa: B023
        print(f"  {name:32} {many:.2f} s, {many / one:.0f} times as long as for one page")


with running_server() as plain_server, running_server() as team_server:
    plain, team = plain_server.sign_up(), team_server.sign_up()
    for server in (plain_server, team_server):
        load_pages(server, 0, PAGES)
    prepare(team_server, "join", "restrict")
    print("With 1,000 restricted pages, 200 people and 20 groups:")
    compare(plain, team)
    prepare(team_server, "comment")
    print("With comments on 3,000 pages as well:")
    compare(plain, team, only="search")
    print("A subtree of 10,000 pages:")
    change_a_subtree(team)
