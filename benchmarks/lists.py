"""Importing a table of six columns; reading it; and scrolling through it in Chromium."""

import statistics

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


with running_server() as server, sync_playwright() as playwright:
    browser = playwright.chromium.launch(executable_path=find_chromium(playwright), args=FLAGS)
    writer = Writer(server, browser.new_context(base_url=server.url))
    api, took = writer.api, {}
    for count in (10_000, 100_000):
        files = {"file": ("table.csv", table(count))}
        took[count] = seconds(lambda: api.post("/api/lists/import", files=files).raise_for_status(), 3)  # noqa: B023
        print(f"import {count:,}: {took[count]:.2f} s, peak {peak_megabytes(server):.0f} MB")
    print(f"ten times the rows take {took[100_000] / took[10_000]:.1f} times as long")

    largest = api.get("/api/lists").json()["lists"][0]["id"]
    for query in ("offset=0", "offset=99000", "sort=amount", "sort=name&offset=50000", "state=Late"):
        url = f"/api/lists/{largest}/data?limit=200&{query}"
        print(f"200 rows, {query}: {seconds(lambda: api.get(url).raise_for_status()) * 1000:.0f} ms")  # noqa: B023

    writer.tab.goto(f"/list/{largest}")
    writer.tab.get_by_text("Item 0", exact=True).wait_for()
    for step in (0, 100, 10_000):
        frames = writer.tab.evaluate(SCROLL, step)
        median, slow = statistics.median(frames), statistics.quantiles(frames, n=20)[-1]
        print(f"scrolling {step} px a frame: median {median:.1f} ms, 95% within {slow:.1f} ms")
