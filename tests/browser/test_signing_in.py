import copy

import pytest
from playwright.sync_api import expect

from tests.support.browser import serious_faults
from tests.support.signing_in import Provider, totp


@pytest.fixture
def site(server):
    """A second web process, with a provider, on the database that is already migrated."""
    with Provider() as provider:
        configured = copy.copy(server)
        configured.env = server.env | provider.env
        with configured.beside() as web:
            yield web.url


def test_signing_up_with_a_provider_then_logging_in_with_a_second_factor(new_context, site):
    tab = new_context(base_url=site).new_page()
    tab.goto("/accounts/2fa/")
    tab.get_by_role("button", name="Continue with Acme ID").click()
    tab.get_by_role("link", name="Set up").click()
    tab.get_by_label("Authenticator code").fill(totp(tab.locator("#totp-key").inner_text()))
    assert serious_faults(tab) == []
    tab.get_by_role("button", name="Turn on").click()
    code = tab.locator(".recovery-codes code").first.inner_text()

    tab.context.clear_cookies()
    tab.goto("/accounts/2fa/")
    tab.get_by_role("button", name="Continue with Acme ID").click()
    tab.get_by_label("Code").fill(code)
    tab.get_by_role("button", name="Log in").click()
    expect(tab.get_by_text("9 left")).to_be_visible()
    tab.close()
