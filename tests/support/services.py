"""A PostgreSQL, a PgBouncer, a Redis and an nginx of a test's own, on loopback."""

import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import pytest

from tests.support.server import free_port, wait_for

scaled_out = pytest.mark.skipif(
    not os.environ.get("REDIS_URL"), reason="For the run on PostgreSQL with Redis"
)
embedded = pytest.mark.skipif(bool(os.environ.get("DATABASE_URL")), reason="For the run on SQLite")


def program(name):
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin"), key=lambda path: float(path.parent.name))
    if found := shutil.which(name) or shutil.which(
        name, path=":".join(map(str, [*debian[::-1], "/usr/sbin"]))
    ):
        return found
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"This test needs {name}, and none was found")


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Service:
    user = None

    def __init__(self):
        self.port, self.directory = free_port(), Path(tempfile.mkdtemp(prefix="scrivenry-service-"))
        if self.user:
            shutil.chown(self.directory, self.user)

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self.directory)

    def start(self):
        self.process = subprocess.Popen(
            self.command(), user=self.user, cwd=self.directory, stdout=subprocess.DEVNULL
        )
        wait_for(self.ready)
        return self

    def ready(self):
        assert self.process.poll() is None
        return listens(self.port)

    def stop(self):
        self.process.terminate()
        self.process.wait(30)


class Redis(Service):
    @property
    def url(self):
        return f"redis://127.0.0.1:{self.port}"

    def command(self):
        return [program("redis-server"), "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]


class Postgres(Service):
    user = "postgres" if os.geteuid() == 0 else None  # It refuses to run as root.

    @property
    def url(self):
        return f"postgres://scrivenry@127.0.0.1:{self.port}/postgres"

    def command(self):
        if not (self.directory / "data").exists():
            setup = [
                program("initdb"),
                "-D",
                "data",
                "-U",
                "scrivenry",
                "-A",
                "trust",
                "-E",
                "UTF8",
                "--no-sync",
            ]
            subprocess.run(
                [*setup, "--locale=C"], user=self.user, cwd=self.directory, check=True, capture_output=True
            )
        options = f"-D data -h 127.0.0.1 -p {self.port} -k {self.directory} -c fsync=off"
        return [program("postgres"), *options.split()]

    def ready(self):
        asking = [program("pg_isready"), "-q", "-h", "127.0.0.1", "-p", str(self.port)]
        return super().ready() and subprocess.run(asking).returncode == 0

    def stop(self):
        self.process.send_signal(2)  # A fast shutdown, which does not wait for clients.
        self.process.wait(30)


class PgBouncer(Service):
    """In transaction mode. It takes its connections in turn, as it would under load."""

    user = Postgres.user

    def __init__(self, postgres):
        super().__init__()
        self.postgres, self.url = postgres, f"postgres://scrivenry@127.0.0.1:{self.port}/postgres"

    def command(self):
        (self.directory / "users").write_text('"scrivenry" ""')
        lines = [
            f"[databases]\n* = host=127.0.0.1 port={self.postgres.port}",
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {self.port}\nunix_socket_dir =",
            "auth_type = trust\nauth_file = users\npool_mode = transaction\nserver_round_robin = 1\n",
        ]
        (self.directory / "pgbouncer.ini").write_text("\n".join(lines))
        return [program("pgbouncer"), "--quiet", "pgbouncer.ini"]


class Nginx(Service):
    """With the configuration that the manual gives, but for TLS."""

    def __init__(self):
        super().__init__()
        self.url, self.upstreams = f"http://127.0.0.1:{self.port}", []

    def command(self):
        manual = (Path(__file__).parents[2] / "docs/deployment.md").read_text()
        lines = manual.partition("```nginx\n")[2].partition("```")[0].splitlines()
        site = "\n".join(line for line in lines if "ssl_" not in line).replace(
            "443 ssl", f"127.0.0.1:{self.port}"
        )
        site = site.replace(
            "server 127.0.0.1:8000;", " ".join(f"server 127.0.0.1:{p};" for p in self.upstreams)
        )
        spools = "".join(
            f"{name}_temp_path .;" for name in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        )
        head = "daemon off; master_process off; pid pid; events {} http { access_log off;"
        (self.directory / "nginx.conf").write_text(f"{head} {spools} {site} }}")
        return [program("nginx"), "-p", str(self.directory), "-c", "nginx.conf", "-e", "stderr"]
