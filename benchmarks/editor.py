"""The script that a page's first load sends; and typing in a page of 50,000 words, beside one of 300."""

import statistics
import time

from playwright.sync_api import sync_playwright

from benchmarks.harness import running_server
from benchmarks.pages import paragraphs
from tests.support.browser import FLAGS, Writer, find_chromium, saved
from tests.support.documents import doc

SCRIPTS = """performance.getEntriesByType("resource").filter(({ name }) => name.endsWith(".js"))
    .reduce((sum, { encodedBodySize }) => sum + encodedBodySize, 0)"""
#: From each key's going down until the frame that shows it has been drawn.
WATCH = """window.delays = [], addEventListener("keydown", ({ timeStamp }) =>
    requestAnimationFrame(() => setTimeout(() => delays.push(performance.now() - timeStamp))), true)"""

with running_server() as server, sync_playwright() as playwright:
    browser = playwright.chromium.launch(executable_path=find_chromium(playwright), args=FLAGS)
    writer = Writer(server, browser.new_context(base_url=server.url))
    for parts in (1, 173):
        text = [paragraph for number in range(parts) for paragraph in paragraphs(number)]
        page, began = writer.page(content=doc(*text)), time.perf_counter()
        writer.edit(page)
        opened = time.perf_counter() - began
        if parts == 1:
            print(f"script on the first load: {writer.tab.evaluate(SCRIPTS) / 1000:.0f} KB")
        writer.tab.evaluate(WATCH)
        writer.tab.keyboard.type(" and so the story went on" * 6, delay=80)
        saved(writer.tab)
        delays = writer.tab.evaluate("delays")
        print(
            f"{len(' '.join(text).split()):,} words: opens in {opened:.1f} s; a key shows in "
            f"{statistics.median(delays):.0f} ms, 95% within {statistics.quantiles(delays, n=20)[-1]:.0f} ms"
        )
