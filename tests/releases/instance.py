"""A real server whose clock is set, and the callers that use it."""

import html
import re
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import psycopg
import time_machine

from tests.support.server import ROOT, Server

#: Replies hold the public address, so it cannot be a port that happens to be free. Nothing connects to it.
HOST = "scrivenry.test"
KEY_ONLY = ("/api/v1/", "/projects/")


class Instance(Server):
    """`code` is the checkout to run, with its own packages if it has any."""

    def __init__(self, directory, now, code=ROOT, empty=True, **env):
        super().__init__(directory, empty=empty, SCRIVENRY_URL=f"http://{HOST}", **env)
        self.code, self.shelf = code, Path(directory, "shelf")
        own_python = code / ".venv/bin/python"
        self.python = str(own_python) if code != ROOT and own_python.exists() else sys.executable
        self.env["PYTHONPATH"] = f"{Path(__file__).parent / 'clock'}:{code}"
        self.env.pop("SECRET_KEY", None)
        self.set_clock(now)

    def set_clock(self, now):
        """For the processes that start from here on."""
        self.shift = now.timestamp() - time.time()
        self.env["SCRIVENRY_TEST_CLOCK_SHIFT"] = str(self.shift)

    def same_clock(self):
        """Puts the caller on the server's clock too."""
        return time_machine.travel(time.time() + self.shift)

    def run(self, *arguments, **env):
        """Runs Python, which must succeed, and returns what it prints."""
        done = subprocess.run(
            [self.python, *map(str, arguments)],
            env=self.env | env,
            cwd=self.code,
            capture_output=True,
            text=True,
            timeout=300,
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def manage(self, *arguments, **env):
        return self.run("manage.py", *arguments, **env)

    def start(self):
        return self._launch([self.python, str(self.code / "manage.py"), "serve", "--port", str(self.port)])

    def start_web(self):
        options = ["--app-dir", str(self.code), "--port", str(self.port), "--no-access-log"]
        return self._launch([self.python, "-m", "uvicorn", "scrivenry.asgi:application", *options])

    def beside(self, **env):
        """Another web process, with these variables too."""
        usual, self.env = self.env, self.env | env
        try:
            return super().beside()
        finally:
            self.env = usual

    def sql(self, statement):
        database = (
            psycopg.connect(self.env["DATABASE_URL"], autocommit=True)
            if self.postgres
            else sqlite3.connect(self.data_dir / "scrivenry.sqlite3", isolation_level=None)
        )
        with closing(database):
            cursor = database.execute(statement)
            return cursor.fetchall() if cursor.description else None


class Caller:
    """Sends its cookies. Its key goes to routes that take nothing else, or to all if it has no cookies."""

    def __init__(self, instance, cookies=None, key=None):
        self.instance, self.cookies, self.key = instance, dict(cookies or {}), key
        self.client = instance.client()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.client.close()

    def headers(self, address):
        if self.key and (not self.cookies or address.startswith(KEY_ONLY)):
            return {"Host": HOST, "Authorization": f"Bearer {self.key}"}
        return {"Host": HOST, "Cookie": "; ".join(f"{name}={value}" for name, value in self.cookies.items())}

    def send(self, method, address, *, headers=None, stream=False, **body):
        self.client.cookies.clear()
        request = self.client.build_request(
            method, address, headers=self.headers(address) | (headers or {}), **body
        )
        return self.client.send(request, stream=stream)

    def browse(self, method, address, **options):
        """Keeps the cookies that come back, whatever the date on them."""
        response = self.send(method, address, **options)
        for header in response.headers.get_list("Set-Cookie"):
            name, _, value = header.partition(";")[0].partition("=")
            self.cookies[name] = value
            if value in ("", '""'):
                del self.cookies[name]
        return response

    def call(self, method, address, body=None, **options):
        """The JSON of a call that must succeed."""
        response = self.browse(method, address, json=body, **options)
        assert response.is_success, f"{method} {address}: {response.status_code} {response.text}"
        return response.json() if response.content else None

    def get(self, address):
        return self.call("GET", address)

    def post(self, address, body=None, **options):
        return self.call("POST", address, body, **options)

    def patch(self, address, body):
        return self.call("PATCH", address, body)

    def upload(self, address, name, content, field="file"):
        return self.post(address, files={field: (name, content)})

    def download(self, address):
        return self.send("GET", address).raise_for_status().content

    def submit(self, address, *, shown_at=None, **fields):
        """Opens a screen and posts its form."""
        screen = self.browse("GET", shown_at or address).text
        token = re.search(r'name="csrfmiddlewaretoken" value="([^"]+)"', screen)[1]
        return self.browse("POST", address, data={"csrfmiddlewaretoken": token, **fields})

    def log_in(self, account, **more):
        return self.browse("POST", "/api/auth/login", json=account | more)

    def who(self):
        response = self.send("GET", "/api/user")
        assert response.status_code in (200, 401)
        return response.json()["user"]["email"] if response.is_success else None

    def text_of(self, address):
        return html.unescape(self.download(address).decode())
