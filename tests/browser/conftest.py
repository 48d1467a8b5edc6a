import os

import pytest
from playwright.sync_api import sync_playwright

from tests.support.browser import FLAGS, Writer, find_chromium
from tests.support.server import Server

# Tests cause refusals and outages on purpose.
EXPECTED_NOISE = ("Failed to load resource", "WebSocket connection to")


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        if not (path := find_chromium(playwright)):
            stop = pytest.fail if os.environ.get("CI") else pytest.skip
            stop("The browser tests need Chromium, and none was found")
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running.start()


@pytest.fixture
def new_context(browser, server):
    """Makes browser profiles, and fails the test if any of their consoles shows an error."""
    contexts, errors = [], []

    def make(**options):
        context = browser.new_context(**{"base_url": server.url, **options})
        context.set_default_timeout(15_000)
        context.on("weberror", lambda event: errors.append(event.error.stack or str(event.error)))
        context.on("console", lambda message: message.type == "error" and errors.append(message.text))
        context.on("dialog", lambda dialog: (errors.append(f"Opened a {dialog.type}"), dialog.dismiss()))
        contexts.append(context)
        return context

    yield make
    for context in contexts:
        context.close()
    assert [error for error in errors if not error.startswith(EXPECTED_NOISE)] == []


@pytest.fixture
def writer(server, new_context):
    return Writer(server, new_context())


@pytest.fixture
def tab(writer):
    return writer.tab
