"""Importing a table of six columns; reading it, plainly and through views; and scrolling it in Chromium."""

import itertools
import statistics
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

from playwright.sync_api import sync_playwright

from benchmarks.harness import peak_megabytes, running_server, seconds
from tests.support.browser import FLAGS, Writer, find_chromium

SCROLL = """async (step) => {
    const [sheet, frames] = [document.querySelector(".sheet"), []];
    for (let last = performance.now(); frames.length < 300; last = performance.now()) {
        sheet.scrollTop += step;
        await new Promise(requestAnimationFrame);
        frames.push(performance.now() - last);
    }
    return frames;
}"""


def table(count: int) -> bytes:
    rows = (
        f"Item {n * 7919 % count},{n:07},{n * 37 % 10_000}.25,"
        f"{2000 + n % 25}-{n % 12 + 1:02}-{n % 28 + 1:02},{('Open', 'Done', 'Late')[n % 3]},{n % 2 == 0}"
        for n in range(count)
    )
    return "\n".join(["Name,Code,Amount,Due,State,Paid", *rows]).encode()


def compare_views(api: Any, small: str, large: str) -> None:
    """Each figure is a view's first 100 rows and its summary, as a multiple of the small list's first 100."""

    def read(address: str) -> dict[str, Any]:
        return api.get(address).raise_for_status().json()

    def write(body: dict[str, Any]) -> None:
        api.patch(f"{large}/data", json=body).raise_for_status()

    def after(change: Callable[[], object], address: str, runs: int) -> str:
        """The two lists are read in turn, so that a busy machine slows both."""
        plain, viewed = [], []
        for _ in range(runs):
            change()
            viewed.append(seconds(partial(read, address), 1))
            plain.append(seconds(partial(read, f"{small}/data"), 1))
        took, floor = statistics.median(viewed), statistics.median(plain)
        return f"{took * 1000:.0f} ms, {took / floor:.1f} times {floor * 1000:.1f} ms"

    def shown_row(address: str) -> str:
        return read(address)["rows"][50]["id"]

    numbers = itertools.count(1)
    unfinished = {"key": "state", "operator": "ne", "value": "Done"}
    totals = {"name": "count", "amount": "sum", "due": "max"}
    for label, settings in {
        "by date": {"sorts": [{"key": "due"}, {"key": "amount", "order": "desc"}]},
        "grouped, by name": {"sorts": [{"key": "name"}], "tableGroup": "state"},
    }.items():
        view = api.post(f"{large}/views", json={**settings, "totals": totals}).json()["data"]["id"]
        address = f"{large}/data?view={view}&summary=true"

        def refilter(view: str = view) -> None:
            dear = {"key": "amount", "operator": "gt", "value": str(next(numbers))}
            api.patch(f"{large}/views/{view}", json={"filters": [unfinished, dear]}).raise_for_status()

        def edit(address: str = address) -> None:
            cells = {"amount": 5000 + next(numbers), "due": "2012-06-01", "name": f"Item {next(numbers)}00"}
            write({"rows": [{"id": shown_row(address), "data": cells}]})

        def delete(address: str = address) -> None:
            write({"delete": [shown_row(address)]})

        print(f"view {label}, first opened: {after(refilter, address, 5)}")
        print(f"  again, {read(address)['pagination']['total']:,} rows: {after(lambda: None, address, 31)}")
        print(f"  after an edit: {after(edit, address, 31)}")
        print(f"  after a deletion: {after(delete, address, 31)}")
        print(f"  from row 50,000: {after(lambda: None, f'{address}&offset=50000', 31)}")

    for label in ("first", "next"):
        middle = read(f"{large}/data?offset={60_000 + next(numbers)}&limit=1")["rows"][0]["id"]
        insert = partial(write, {"rows": [{"data": {}, "before": middle}]})
        with ThreadPoolExecutor(1) as pool:
            inserting, saves = pool.submit(seconds, insert, 1), [0.0]
            while not inserting.done():
                saves.append(seconds(partial(write, {"rows": [{"data": {}}]}), 1))
        print(f"inserting the {label} row in the middle: {inserting.result() * 1000:.0f} ms")
        print(f"  the slowest save meanwhile: {max(saves) * 1000:.0f} ms")


with running_server() as server, sync_playwright() as playwright:
    browser = playwright.chromium.launch(executable_path=find_chromium(playwright), args=FLAGS)
    writer = Writer(server, browser.new_context(base_url=server.url))
    api, took = writer.api, {}
    for count in (10_000, 100_000):
        files = {"file": ("table.csv", table(count))}
        took[count] = seconds(lambda: api.post("/api/lists/import", files=files).raise_for_status(), 3)  # noqa: B023
        print(f"import {count:,}: {took[count]:.2f} s, peak {peak_megabytes(server):.0f} MB")
    print(f"ten times the rows take {took[100_000] / took[10_000]:.1f} times as long")

    largest, *_, smallest = (each["id"] for each in api.get("/api/lists").json()["lists"])
    for query in ("offset=0", "offset=99000", "sort=amount", "sort=name&offset=50000", "state=Late"):
        url = f"/api/lists/{largest}/data?limit=200&{query}"
        print(f"200 rows, {query}: {seconds(lambda: api.get(url).raise_for_status()) * 1000:.0f} ms")  # noqa: B023

    compare_views(api, f"/api/lists/{smallest}", f"/api/lists/{largest}")
    print(f"peak {peak_megabytes(server):.0f} MB")

    writer.tab.goto(f"/list/{largest}")
    writer.tab.locator(".sheet").get_by_text("Item ").first.wait_for()
    for step in (0, 100, 10_000):
        frames = writer.tab.evaluate(SCROLL, step)
        median, slow = statistics.median(frames), statistics.quantiles(frames, n=20)[-1]
        print(f"scrolling {step} px a frame: median {median:.1f} ms, 95% within {slow:.1f} ms")
