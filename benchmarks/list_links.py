"""Exporting a list, and what a visitor asks of it, at 10,000 and 100,000 rows."""

import threading
from datetime import UTC, datetime, timedelta

import httpx

from benchmarks.harness import megabytes, running_server, seconds

SIZES = (10_000, 100_000)
TODAY = datetime.now(UTC).date()


def table(count: int) -> bytes:
    rows = (
        f"Item {n},{n:07},${n * 37 % 10_000}.25,{TODAY + timedelta(n % 700 - 350)},"
        f"{('Open', 'Done', 'Late')[n % 3]},https://example.org/{n}"
        for n in range(count)
    )
    return "\n".join(["Name,Code,Amount,Due,State,Site", *rows]).encode()


def export(api: httpx.Client, url: str) -> tuple[float, float]:
    """Its seconds, and how many megabytes the server grew by at most."""
    done, sizes = threading.Event(), [megabytes(server)]

    def watch() -> None:
        while not done.wait(0.25):
            sizes.append(megabytes(server))

    threading.Thread(target=watch).start()
    took = seconds(lambda: api.get(url, timeout=600).raise_for_status(), 1)
    done.set()
    return took, max(sizes) - sizes[0]


def visit(api: httpx.Client, url: str, layout: str, rest: str = "") -> tuple[float, float]:
    """The seconds of the first visit, and of a later one."""
    settings = {"name": layout, "layout": layout, "tableGroup": "state", "totals": {"amount": "sum"}}
    view = api.post(f"{url}/views", json=settings).raise_for_status().json()["data"]["id"]
    token = api.post("/api/shares", json={"thing": f"/view/{view}"}).json()["share"]["id"]

    def get() -> None:
        api.get(f"/share/{token}{rest}").raise_for_status()

    return seconds(get, 1), seconds(get)


with running_server() as server:
    api, urls = server.sign_up("Writer"), {}
    for count in SIZES:
        made = api.post("/api/lists/import", files={"file": ("table.csv", table(count))}, timeout=600)
        urls[count] = f"/api/lists/{made.raise_for_status().json()['data']['id']}"
    for name in ("csv", "xlsx"):
        (few, _), (many, growth) = (export(api, f"{urls[count]}/export?format={name}") for count in SIZES)
        print(f"{name}: {few:.1f} s and {many:.1f} s ({many / few:.1f} times), growing by {growth:.0f} MB")
    for asked in (["table"], ["board"], ["calendar"], ["gallery"], ["calendar", "/calendar.ics"]):
        times = (visit(api, urls[count], *asked) for count in SIZES)
        print(f"{''.join(asked)}:", "; ".join(f"{a * 1000:.0f} ms, then {b * 1000:.0f}" for a, b in times))
