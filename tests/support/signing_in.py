"""An authenticator app, and an OpenID provider on loopback."""

import base64
import contextlib
import hashlib
import hmac
import html
import json
import re
import secrets
import ssl
import threading
import time
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from ipaddress import ip_address
from urllib.parse import parse_qsl, urlencode, urlsplit

import httpx
import jwt
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal.auth import TOTP
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from apps.audit.models import Record

DISCOVERY = "/.well-known/openid-configuration"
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


def without_none(fields):
    return {name: value for name, value in fields.items() if value is not None}


def private_certificates(directory):
    """Returns the files of a new authority, and of the key and certificate that it issues to 127.0.0.1."""
    authority, server = (ec.generate_private_key(ec.SECP256R1()) for _ in range(2))

    def issue(name, key, *extensions):
        now = datetime.now(UTC)
        draft = x509.CertificateBuilder(
            x509.Name.from_rfc4514_string("CN=Acme CA"),
            x509.Name.from_rfc4514_string(f"CN={name}"),
            key.public_key(),
            x509.random_serial_number(),
            now - timedelta(days=1),
            now + timedelta(days=1),
        )
        identifiers = (
            x509.SubjectKeyIdentifier.from_public_key(key.public_key()),
            x509.AuthorityKeyIdentifier.from_issuer_public_key(authority.public_key()),
        )
        for extension in (*identifiers, *extensions):
            draft = draft.add_extension(extension, critical=extension in extensions)
        return draft.sign(authority, hashes.SHA256()).public_bytes(serialization.Encoding.PEM)

    signs_certificates = x509.KeyUsage(*(place == 5 for place in range(9)))
    root = issue("Acme CA", authority, x509.BasicConstraints(True, None), signs_certificates)
    leaf = issue("Acme ID", server, x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))]))
    key = server.private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    (directory / "authority.pem").write_bytes(root)
    (directory / "server.pem").write_bytes(key + leaf)
    return directory / "authority.pem", directory / "server.pem"


class Provider(ThreadingHTTPServer):
    """It vouches at once for `claims`. `token_claims` and `configuration` override what it would say.

    `userinfo` replaces that answer, and `faults` has a function to answer a path with, given the handler.
    """

    request_queue_size = 64

    def __init__(self, certificate=None):
        super().__init__(("127.0.0.1", 0), Handler)
        # A server remembers an issuer's configuration, and a port may come again.
        self.url = (
            f"{'https' if certificate else 'http'}://127.0.0.1:{self.server_port}/{secrets.token_hex(4)}"
        )
        if certificate:
            tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            tls.load_cert_chain(certificate)
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.userinfo, self.configuration, self.faults, self.paths = None, {}, {}, []
        self.closing = threading.Event()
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
        self.closing.set()
        self.shutdown()
        self.server_close()

    def visit(self, client, **form):
        """Goes to the provider, and returns the address that it sends the browser back to."""
        page = client.post("/accounts/oidc/sso/login/", data=form).text
        address = html.unescape(re.search(r'content="0; url=([^"]+)"', page)[1])
        return httpx.get(address, trust_env=False, verify=False).headers["Location"]

    def sign_in(self, client, **form):
        return client.get(self.visit(client, **form))


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        provider, address = self.server, urlsplit(self.below_issuer())
        provider.paths.append(address.path)
        if fault := provider.faults.get(address.path):
            fault(self)
        elif address.path == DISCOVERY:
            endpoints = {
                f"{name}_endpoint": f"{provider.url}/{name}"
                for name in ("authorization", "token", "userinfo")
            }
            said = {"issuer": provider.url, "jwks_uri": f"{provider.url}/keys", **endpoints}
            self.reply(200, without_none(said | provider.configuration))
        elif address.path == "/authorization":
            query, code = dict(parse_qsl(address.query)), secrets.token_hex()
            provider.asked[code] = query
            back = f"{query['redirect_uri']}?{urlencode({'code': code, 'state': query['state']})}"
            self.reply(302, {}, Location=back)
        elif address.path == "/userinfo" and self.headers["Authorization"] == "Bearer access":
            self.reply(200, provider.claims if provider.userinfo is None else provider.userinfo)
        else:
            self.reply(404, {})

    def do_POST(self):
        provider = self.server
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        provider.paths.append(self.below_issuer())
        if fault := provider.faults.get(self.below_issuer()):
            return fault(self)
        if form.get("client_secret") != CLIENT_SECRET:
            return self.reply(401, {"error": "invalid_client"})
        proof = base64.urlsafe_b64encode(hashlib.sha256(form["code_verifier"].encode()).digest())
        asked = provider.asked.pop(form["code"], {})
        if (proof.decode().rstrip("="), form["redirect_uri"]) != (
            asked.get("code_challenge"),
            asked.get("redirect_uri"),
        ):
            return self.reply(400, {"error": "invalid_grant"})
        claims = {"iss": provider.url, "aud": CLIENT_ID, "exp": int(time.time()) + 60, **provider.claims}
        token = jwt.PyJWS().encode(json.dumps(claims | provider.token_claims).encode(), CLIENT_SECRET)
        self.reply(200, {"access_token": "access", "token_type": "Bearer", "id_token": token})

    def below_issuer(self):
        return self.path.removeprefix(urlsplit(self.server.url).path)

    def reply(self, status, body, **headers):
        self.send_response(status)
        for name, value in {"Content-Type": "application/json", **headers}.items():
            self.send_header(name, value)
        self.end_headers()
        with contextlib.suppress(ConnectionError):
            self.wfile.write(body if isinstance(body, bytes) else json.dumps(body).encode())

    def log_message(self, *_):
        """Keeps the tests' output clean."""
