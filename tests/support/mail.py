"""A mail server on loopback, which can be told to refuse."""

import email
import email.policy
import ssl

import trustme
from aiosmtpd.controller import Controller

from tests.support.server import free_port


class MailServer:
    def __init__(self, **options):
        self.port, self.received = free_port(), []
        #: A reply to give in place of taking any mail; and replies for single addresses.
        self.refusal, self.unknown = None, {}
        self.controller = Controller(self, "127.0.0.1", self.port, ready_timeout=30, **options)

    def __enter__(self):
        self.controller.start()
        return self

    def __exit__(self, *_):
        self.controller.stop()

    async def handle_MAIL(self, server, session, envelope, address, options):
        envelope.mail_from = address
        return self.refusal or "250 OK"

    async def handle_RCPT(self, server, session, envelope, address, options):
        envelope.rcpt_tos.append(address)
        return self.unknown.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        self.received.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"


def private_tls(directory):
    """A server's context for 127.0.0.1, and the file of the authority that signed it."""
    authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path(directory / "authority.pem")
    return context, str(directory / "authority.pem")
