"""A co-editing client made of Yjs and a WebSocket alone, with none of the server's code."""

import json
import socket
from base64 import b64decode, b64encode

from pycrdt import Doc, XmlElement, XmlFragment, XmlText
from websockets.sync.client import connect

from tests.releases.instance import HOST


class Typist:
    """`left_open` is what `state` gave: an editor that was open, and has not synced since."""

    def __init__(self, caller, page, left_open=None):
        self.caller, self.address, self.document = caller, f"/api/pages/{page}", Doc()
        self._take(left_open or caller.post(f"{self.address}/sync", {}))

    def _take(self, reply):
        self.epoch, self.after = reply["epoch"], reply["after"]
        self.document.apply_update(b64decode(reply["update"]))

    def state(self):
        whole = b64encode(self.document.get_update()).decode()
        return {"epoch": self.epoch, "after": self.after, "update": whole}

    def type(self, line):
        """Adds a paragraph at the end, and returns the update."""
        before = self.document.get_state()
        blocks = self.document.get("content", type=XmlFragment).children
        blocks.append(XmlElement("paragraph", {}, [XmlText(line)]))
        return b64encode(self.document.get_update(before)).decode()

    def sync(self, line):
        self._take(self.caller.post(f"{self.address}/sync", {"epoch": self.epoch, "update": self.type(line)}))

    def connect(self):
        headers = self.caller.headers(self.address)
        del headers["Host"]
        return connect(
            f"ws://{HOST}{self.address}/socket?epoch={self.epoch}&after={self.after}",
            sock=socket.create_connection(("127.0.0.1", self.caller.instance.port)),
            additional_headers=headers,
            proxy=None,
        )

    def send(self, connection, line, *, flush):
        """Waits until the line is in the page, or without `flush` only until it is in the log."""
        connection.send(json.dumps({"update": self.type(line), "number": 1, "flush": flush}))
        awaited = "saved" if flush else "update"
        while not any(frame.get(awaited) for frame in json.loads(connection.recv(30))):
            pass
