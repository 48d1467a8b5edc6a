"""An authenticator app, and an OpenID provider on loopback."""

import base64
import contextlib
import hashlib
import hmac
import html
import json
import re
import secrets
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import httpx
import jwt
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal.auth import TOTP

from apps.audit.models import Record

KEY = "JBSWY3DPEHPK3PXPJBSWY3DPEHPK3PXP"
CLIENT_ID, CLIENT_SECRET = "scrivenry", "the client's secret, long enough to sign with"


def totp(key=KEY, steps=0):
    """RFC 6238, written apart from the code under test."""
    digest = hmac.digest(base64.b32decode(key), (int(time.time()) // 30 + steps).to_bytes(8), "sha1")
    start = digest[-1] & 15
    return f"{(int.from_bytes(digest[start : start + 4]) & 0x7FFFFFFF) % 10**6:06}"


def add_second_factor(user):
    """Returns the recovery codes."""
    TOTP.activate(user, KEY)
    return RecoveryCodes.activate(user).get_unused_codes()


def who(client):
    return client.get("/api/user").json().get("user", {}).get("email")


def logged(*fields, action=""):
    rows = Record.objects.filter(action__startswith=action).order_by("pk")
    return list(rows.values_list(*fields, flat=len(fields) == 1))


class Provider(ThreadingHTTPServer):
    """It vouches at once for `claims`. `token_claims` spoil its ID token."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.claims = {"sub": "42", "email": "Ada@example.com", "email_verified": True, "name": "Ada L"}
        self.token_claims, self.asked = {}, {}
        self.env = {
            "SCRIVENRY_OIDC_ISSUER": self.url,
            "SCRIVENRY_OIDC_CLIENT_ID": CLIENT_ID,
            "SCRIVENRY_OIDC_CLIENT_SECRET": CLIENT_SECRET,
            "SCRIVENRY_OIDC_NAME": "Acme ID",
            "no_proxy": "127.0.0.1",
        }

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def visit(self, client, **form):
        """Goes to the provider, and returns the address that it sends the browser back to."""
        page = client.post("/accounts/oidc/sso/login/", form).text
        address = html.unescape(re.search(r'content="0; url=([^"]+)"', page)[1])
        return httpx.get(address, trust_env=False, verify=False).headers["Location"]

    def sign_in(self, client, **form):
        return client.get(self.visit(client, **form))


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        provider, address = self.server, urlsplit(self.path)
        if address.path == "/.well-known/openid-configuration":
            endpoints = {
                f"{name}_endpoint": f"{provider.url}/{name}"
                for name in ("authorization", "token", "userinfo")
            }
            self.reply(200, {"issuer": provider.url, "jwks_uri": f"{provider.url}/keys", **endpoints})
        elif address.path == "/authorization":
            query, code = dict(parse_qsl(address.query)), secrets.token_hex()
            provider.asked[code] = query
            back = f"{query['redirect_uri']}?{urlencode({'code': code, 'state': query['state']})}"
            self.reply(302, {}, Location=back)
        elif address.path == "/userinfo" and self.headers["Authorization"] == "Bearer access":
            self.reply(200, provider.claims)
        else:
            self.reply(404, {})

    def do_POST(self):
        provider = self.server
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        proof = base64.urlsafe_b64encode(hashlib.sha256(form["code_verifier"].encode()).digest())
        challenge = provider.asked.pop(form["code"], {}).get("code_challenge")
        if form.get("client_secret") != CLIENT_SECRET or proof.decode().rstrip("=") != challenge:
            return self.reply(400, {"error": "invalid_grant"})
        claims = {"iss": provider.url, "aud": CLIENT_ID, "exp": int(time.time()) + 60, **provider.claims}
        token = jwt.encode(claims | provider.token_claims, CLIENT_SECRET)
        self.reply(200, {"access_token": "access", "token_type": "Bearer", "id_token": token})

    def reply(self, status, body, **headers):
        self.send_response(status)
        for name, value in {"Content-Type": "application/json", **headers}.items():
            self.send_header(name, value)
        self.end_headers()
        with contextlib.suppress(ConnectionError):
            self.wfile.write(json.dumps(body).encode())

    def log_message(self, *_):
        """Keeps the tests' output clean."""
