"""HTTP by hand: HTML forms, and a bare socket for clients that stall, stop reading or hang up."""

import http.client
import re
import socket


class Wire:
    """Speaks with the credentials of an httpx client."""

    def __init__(self, client):
        self.client = client

    def connect(self):
        return socket.create_connection(("127.0.0.1", self.client.base_url.port), timeout=30)

    def request(self, method, address, headers=None, body=b""):
        cookie = "; ".join(f"{name}={value}" for name, value in self.client.cookies.items())
        lines = {"Host": self.client.base_url.netloc.decode(), "Cookie": cookie, **(headers or {})}
        head = "".join(f"{name}: {value}\r\n" for name, value in lines.items())
        connection = self.connect()
        connection.sendall(f"{method} {address} HTTP/1.1\r\n{head}\r\n".encode() + body)
        return connection


def form(filename, field="file"):
    """The content type of a form with one file, and what stands before and after the file's bytes."""
    before = f'--edge\r\nContent-Disposition: form-data; name="{field}"; filename="{filename}"\r\n\r\n'
    return "multipart/form-data; boundary=edge", before.encode(), b"\r\n--edge--\r\n"


def reply_on(connection):
    response = http.client.HTTPResponse(connection)
    response.begin()
    return response


def fill_form(client, address, **fields):
    """Opens an HTML form, and returns what sends it."""
    token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', client.get(address).text)[1]
    return lambda: client.post(address, data={"csrfmiddlewaretoken": token, **fields})
