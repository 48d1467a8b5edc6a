"""Runs a real `scrivenry serve` on loopback, in the same mode as the tests."""

import atexit
import contextlib
import copy
import functools
import os
import secrets
import shutil
import socket
import sqlite3
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from urllib.parse import urlsplit

import httpx
import psutil
import psycopg

ROOT = Path(__file__).parents[2]
MANAGE = [sys.executable, str(ROOT / "manage.py")]
PASSWORD = "correct horse"


def wait_for(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "Waited in vain"
        time.sleep(0.02)
    return result


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@functools.cache
def migrated_instance():
    """Copying its database spares each server the seconds that migrating takes."""
    stack = contextlib.ExitStack()
    atexit.register(stack.close)
    instance = stack.enter_context(Server(stack.enter_context(tempfile.TemporaryDirectory()), empty=True))
    instance.command("migrate").check_returncode()
    return instance


class Server:
    manage = MANAGE

    def __init__(self, directory, *, empty=False, **env):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.log_path = Path(directory, "server.log")
        self.data_dir = Path(directory, "data")
        self.process, self.owns_database = None, True
        self.name = f"scrivenry_test_{secrets.token_hex(6)}"
        self.env = {
            **os.environ,
            "DJANGO_SETTINGS_MODULE": "scrivenry.settings",
            "SCRIVENRY_DATA_DIR": str(self.data_dir),
            "SCRIVENRY_REDIS_PREFIX": self.name,
            "SCRIVENRY_RATE_LIMITS": "off",
            **env,
        }
        self.postgres = self.env.get("DATABASE_URL")
        model = None if empty or "DATABASE_URL" in env else migrated_instance()
        if self.postgres:
            self._administer(f"CREATE DATABASE {self.name} TEMPLATE {model.name if model else 'DEFAULT'}")
            self.env["DATABASE_URL"] = urlsplit(self.postgres)._replace(path=f"/{self.name}").geturl()
        elif model:
            self.data_dir.mkdir(exist_ok=True)
            for file in model.data_dir.glob("scrivenry.sqlite3*"):
                shutil.copy(file, self.data_dir)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()
        if self.postgres and self.owns_database:
            self._administer(f"DROP DATABASE {self.name} WITH (FORCE)")

    def _administer(self, statement):
        with psycopg.connect(self.postgres, autocommit=True) as connection:
            connection.execute(statement)

    def _database(self):
        return contextlib.closing(
            psycopg.connect(self.env["DATABASE_URL"], autocommit=True)
            if self.postgres
            else sqlite3.connect(self.data_dir / "scrivenry.sqlite3", isolation_level=None)
        )

    def value(self, query):
        """What a query of the server's database gives, for what no route shows."""
        with self._database() as database:
            return database.execute(query).fetchone()[0]

    def execute(self, statement):
        with self._database() as database:
            database.execute(statement)

    @property
    def log(self):
        return self.log_path.read_text()

    def command(self, *arguments, **env):
        return subprocess.run(
            [*self.manage, *arguments], env=self.env | env, capture_output=True, text=True, timeout=60
        )

    def start(self, *arguments):
        return self._launch([*self.manage, "serve", "--port", str(self.port), *arguments])

    def start_web(self):
        """A web process alone, as the Procfile has it."""
        options = ["--port", str(self.port), "--no-access-log", "--timeout-graceful-shutdown", "3"]
        options += ["--http", "scrivenry.web.protocol:Protocol"]
        return self._launch([sys.executable, "-m", "uvicorn", "scrivenry.asgi:application", *options])

    def _launch(self, command):
        with self.log_path.open("a") as log:
            self.process = subprocess.Popen(command, env=self.env, stdout=log, stderr=log, cwd=ROOT)
        wait_for(self.healthy, 90)
        return self

    def beside(self):
        """Another web process of this instance, on a port of its own."""
        other = copy.copy(self)
        other.port, other.owns_database = free_port(), False
        other.url = f"http://127.0.0.1:{other.port}"
        return other.start_web()

    def healthy(self):
        assert self.process.poll() is None, self.log
        with contextlib.suppress(httpx.TransportError), self.client() as client:
            return client.get("/api/health").status_code == 200

    def family(self):
        parent = psutil.Process(self.process.pid)
        return [parent, *parent.children(recursive=True)]

    def stop(self):
        self.process.terminate()
        return self.process.wait(15)

    def kill(self):
        if self.process and self.process.poll() is None:
            family = self.family()
            for process in family:
                with contextlib.suppress(psutil.NoSuchProcess):
                    process.kill()
            self.process.wait()
            wait_for(lambda: not any(map(is_alive, family)))

    def client(self, **options):
        return httpx.Client(base_url=self.url, trust_env=False, verify=False, timeout=60, **options)

    def sign_up(self, name="Writer"):
        """A client that is logged in to a new account."""
        client = self.client()
        client.email = f"{secrets.token_hex(6)}@example.com"
        account = {"name": name, "email": client.email, "password": PASSWORD}
        client.post("/api/auth/register", json=account).raise_for_status()
        return client

    def script_of(self, client):
        """A client with a new API key of that account."""
        key = client.post("/api/api-keys", json={"name": "script"}).json()["key"]
        return self.client(headers={"Authorization": f"Bearer {key}"})


def is_alive(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False
