"""A co-editing client, as a script could write one."""

import json
from base64 import b64decode, b64encode

from websockets.sync.client import connect

from apps.richtext.shared.document import SharedDocument
from tests.support.documents import doc, lines


def encoded(update):
    return b64encode(update).decode()


class Copy:
    """`post` sends a body to the page's sync route, and returns the reply."""

    def __init__(self, post):
        self.post, self.document, self.epoch = post, SharedDocument(), None
        self.sync()

    def sync(self, **body):
        reply = self.post({"epoch": self.epoch, **body})
        if self.epoch in (None, reply["epoch"]):
            self.epoch, self.after, self.revision = reply["epoch"], reply["after"], reply["revision"]
            self.document.apply(b64decode(reply["update"]))
        return reply

    def write(self, *paragraphs):
        return encoded(self.document.write(self.document.title(), doc(*paragraphs)))

    def lines(self):
        return lines({"type": "doc", "content": self.document.blocks()})

    def connect(self, client, page, **headers):
        url = f"ws://127.0.0.1:{client.base_url.port}/api/pages/{page}/socket"
        url += f"?epoch={self.epoch}&after={self.after}"
        cookie = {"Cookie": f"sessionid={client.cookies['sessionid']}"} if client.cookies else {}
        return connect(url, additional_headers=cookie | headers, proxy=None, max_size=None)

    def hear(self, socket, until):
        """Applies what comes, up to the first frame that satisfies `until`."""
        while True:
            frames = json.loads(socket.recv(15))
            for frame in frames:
                if frame.get("update"):
                    self.document.apply(b64decode(frame["update"]))
            if found := next(filter(until, frames), None):
                return found


def over_http(client, page):
    return Copy(lambda body: client.post(f"/api/pages/{page}/sync", json=body).raise_for_status().json())
