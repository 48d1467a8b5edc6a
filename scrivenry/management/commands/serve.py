import errno
import gc
import os
import socket
import sys
from argparse import ArgumentParser, ArgumentTypeError
from functools import partial
from importlib import import_module
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, call_command
from django.core.management.commands import migrate
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from apps.core.errors import Conflict
from apps.core.occupancy import occupying
from apps.core.redis import redis_problem
from apps.search.upkeep import rebuild_if_outdated
from scrivenry.children import run_scheduler, run_web, run_worker
from scrivenry.preparing import prepare
from scrivenry.settings import environment
from scrivenry.supervisor import Child, forks, supervise

EVERY_INTERFACE = ("0.0.0.0", "::")


class Command(BaseCommand):
    help = "Migrate the database, then run the web server and the background worker with its schedule."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="address to listen on (default: 127.0.0.1)")
        parser.add_argument(
            "--port", type=int, default=environment.number("PORT", 8000), help="default: 8000"
        )
        parser.add_argument("--workers", type=positive, default=1, help="web processes (default: 1)")

    def handle(self, *args: Any, host: str, port: int, workers: int, **options: Any) -> None:
        prepare(self.stdout.write)
        try:
            with occupying(alone=False, refusal="a restore is under way. Start again when it has ended."):
                self.serve(host, port, workers)
        except Conflict as error:
            raise CommandError(str(error)) from error

    def serve(self, host: str, port: int, workers: int) -> None:
        listeners = listen_for_each(host, port, workers)
        if problem := redis_problem():
            raise CommandError(f"cannot reach Redis at REDIS_URL: {problem}")
        unnamed = not environment.public_url()
        if unnamed:
            use_own_address(host, listeners[0][0].getsockname()[1])
        self.migrate()
        if forks():
            preload()
        children = [Child("web server", partial(run_web, sockets)) for sockets in listeners]
        children += [Child("worker", run_worker), Child("scheduler", run_scheduler)]
        supervise(children, on_started=partial(self.announce, hint=unnamed and host in EVERY_INTERFACE))

    def migrate(self) -> None:
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            self.stdout.write("Preparing the database...")
            call_command(migrate.Command(), interactive=False, verbosity=0)
        rebuild_if_outdated()
        connection.close()  # A connection must not cross a fork.

    def announce(self, *, hint: bool) -> None:
        self.stdout.write(f"Scrivenry is running at {settings.PUBLIC_URL}")
        self.stdout.write(f"Data directory: {settings.DATA_DIR}")
        if hint:
            self.stdout.write(
                "To open it from other machines, set SCRIVENRY_URL to the address they will use."
            )
        self.stdout.write("Press Ctrl-C to stop.")
        self.stdout.flush()


def positive(value: str) -> int:
    if not value.isdecimal() or int(value) < 1:
        raise ArgumentTypeError("must be 1 or more")
    return int(value)


def listen_for_each(host: str, port: int, workers: int) -> list[list[socket.socket]]:
    """On one socket, the first process to wake takes a whole burst. Among several, Linux deals evenly."""
    listeners = listen_on_all(host, port)  # Unshared, so that it fails if another server has the port.
    if workers == 1 or sys.platform != "linux":
        return [listeners] * workers
    port = listeners[0].getsockname()[1]
    for listener in listeners:
        listener.close()
    return [listen_on_all(host, port, shared=True) for _ in range(workers)]


def listen_on_all(host: str, port: int, *, shared: bool = False) -> list[socket.socket]:
    """IPv4 has a socket of its own. On one for both, a proxy at 127.0.0.1 would be ::ffff:127.0.0.1."""
    first = listen(host, port, shared=shared)
    return [first, listen("0.0.0.0", first.getsockname()[1], shared=shared)] if host == "::" else [first]


def listen(host: str, port: int, *, shared: bool = False) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family, backlog=2048, reuse_port=shared)
    except (OSError, OverflowError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise CommandError(f"port {port} is already in use. Choose another with --port.") from error
        raise CommandError(f"cannot listen on {host}:{port}: {error}") from error
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def use_own_address(host: str, port: int) -> None:
    name = "127.0.0.1" if host in EVERY_INTERFACE else f"[{host}]" if ":" in host else host
    settings.PUBLIC_URL = f"http://{name}:{port}"
    settings.ALLOWED_HOSTS.append(name)
    if not forks():  # Spawned children read the environment afresh.
        os.environ["SCRIVENRY_URL"] = settings.PUBLIC_URL


def preload() -> None:
    """Load what the children need once, and keep the garbage collector from unsharing it."""
    import_module("scrivenry.asgi")
    import_module(settings.ROOT_URLCONF)
    gc.freeze()
