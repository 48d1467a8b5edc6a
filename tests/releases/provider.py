"""The OpenID provider of the recorded identity."""

import contextlib
import html
import re
from urllib.parse import urlsplit

import httpx

from tests.support.server import wait_for
from tests.support.signing_in import Provider

#: An identity is known by its issuer, so this cannot be any free port.
PORT = 18421


class SameProvider(Provider):
    def __init__(self):
        super().__init__()
        self.url = self.env["SCRIVENRY_OIDC_ISSUER"] = f"http://127.0.0.1:{PORT}"

    def server_bind(self):
        """Waits while another run of the tests has the port."""
        self.server_address = ("127.0.0.1", PORT)
        wait_for(self._try_to_bind, 120)

    def _try_to_bind(self):
        with contextlib.suppress(OSError):
            super().server_bind()
            return True

    def log_in(self, caller):
        screen = caller.submit("/accounts/oidc/sso/login/", shown_at="/accounts/login/").text
        address = html.unescape(re.search(r'content="0; url=([^"]+)"', screen)[1])
        assert address.startswith(f"{self.url}/")
        back = urlsplit(httpx.get(address, trust_env=False, verify=False).headers["Location"])
        with caller.instance.same_clock():
            return caller.browse("GET", f"{back.path}?{back.query}")
