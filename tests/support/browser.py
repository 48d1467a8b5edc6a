"""Drives Chromium against a real server."""

import os
import shutil
from pathlib import Path

from playwright.sync_api import expect

from tests.support.documents import lines
from tests.support.server import wait_for

AXE = Path(__file__).parents[2] / "static/src/node_modules/axe-core/axe.min.js"
# The headless shell comes first, as it takes little more than half the CPU time.
BROWSERS = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
# The browser can reach loopback and nothing else.
FLAGS = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"]

expect.set_options(timeout=15_000)


def find_chromium(playwright):
    names = [os.environ.get("SCRIVENRY_TEST_CHROMIUM", ""), *BROWSERS]
    return next(filter(None, map(shutil.which, [*names, playwright.chromium.executable_path])), None)


class Writer:
    """A new account, logged in both in a browser tab and in an HTTP client."""

    def __init__(self, server, context, name="Writer"):
        self.server, self.context, self.api = server, context, server.sign_up(name)
        self.tab = self.log_in(context)

    def log_in(self, context):
        """A tab in that browser profile, with this login."""
        context.add_cookies(
            [{"name": "sessionid", "value": self.api.cookies["sessionid"], "url": self.server.url}]
        )
        tab = context.new_page()
        tab.on("filechooser", lambda _: None)  # Else a quick one opens before Playwright is listening.
        return tab

    def block_sockets(self):
        """As some proxies do. It holds for screens that are opened afterwards."""
        self.context.add_init_script(
            "WebSocket = class extends WebSocket { constructor(url) { super(url.replace('/socket', '/x')) } }"
        )

    def page(self, title="Page", **fields):
        return (
            self.api.post("/api/pages", json={"title": title, **fields})
            .raise_for_status()
            .json()["page"]["id"]
        )

    def read(self, page):
        return self.api.get(f"/api/pages/{page}").raise_for_status().json()["page"]

    def lines(self, page):
        return lines(self.read(page)["content"])

    def edit(self, page, tab=None):
        """Opens the page, with the caret at the end of its text."""
        tab = tab or self.tab
        tab.goto(f"/page/{page}")
        return focus_end(tab)

    def saved_blocks(self, page):
        saved(self.tab)
        return self.read(page)["content"]["content"]


def focus_end(tab):
    editor = tab.locator(".ProseMirror")
    editor.evaluate(
        "element => { element.editor.commands.setTextSelection(1e9); element.editor.view.focus() }"
    )
    return editor


def saved(tab):
    expect(tab.locator("#save-status")).to_have_text("Saved")


def wait_beside(tab, condition):
    """For what a route's handler brings about. Playwright runs handlers only during a call of its own."""
    return wait_for(lambda: tab.wait_for_timeout(10) or condition())


def paste(tab, **kinds):
    tab.locator(".ProseMirror").evaluate(
        """(element, kinds) => {
            const clipboardData = new DataTransfer();
            for (const [kind, text] of Object.entries(kinds)) clipboardData.setData(`text/${kind}`, text);
            element.dispatchEvent(new ClipboardEvent("paste", { clipboardData, cancelable: true }));
        }""",
        kinds,
    )


def serious_faults(tab):
    """What axe-core finds on the screen."""
    tab.evaluate(AXE.read_text() + "; 0")
    found = tab.evaluate("axe.run()")["violations"]
    serious = [fault for fault in found if fault["impact"] in ("serious", "critical")]
    return [(fault["id"], node["html"][:150]) for fault in serious for node in fault["nodes"][:3]]
