import errno
import gc
import os
import socket
import sys
import warnings
from argparse import ArgumentParser, ArgumentTypeError
from functools import partial
from importlib import import_module
from typing import Any

import uvicorn
from celery.exceptions import SecurityWarning
from django.conf import settings
from django.core.management import BaseCommand, CommandError, call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from apps.core.errors import Conflict
from apps.core.events.hub import hub
from apps.core.occupancy import occupying
from apps.core.redis import redis_problem
from scrivenry.celery import app as celery_app
from scrivenry.settings import environment
from scrivenry.supervisor import Child, supervise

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
        try:
            with occupying(alone=False, refusal="a restore is under way. Start again when it has ended."):
                self.serve(host, port, workers)
        except Conflict as error:
            raise CommandError(str(error)) from error

    def serve(self, host: str, port: int, workers: int) -> None:
        listeners = listen_for_each(host, port, workers)
        if problem := redis_problem():
            raise CommandError(f"cannot reach Redis at REDIS_URL: {problem}")
        if not environment.public_url():
            use_own_address(host, listeners[0].getsockname()[1])
        self.migrate()
        preload()
        children = [Child("web server", partial(run_web, listener)) for listener in listeners]
        children += [Child("worker", run_worker), Child("scheduler", partial(run_celery, "beat"))]
        supervise(children, on_started=partial(self.announce, host))

    def migrate(self) -> None:
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            self.stdout.write("Preparing the database...")
            call_command("migrate", interactive=False, verbosity=0)
        connection.close()  # A connection must not cross a fork.

    def announce(self, host: str) -> None:
        self.stdout.write(f"Scrivenry is running at {settings.PUBLIC_URL}")
        self.stdout.write(f"Data directory: {settings.DATA_DIR}")
        if host in EVERY_INTERFACE and not environment.public_url():
            self.stdout.write(
                "To open it from other machines, set SCRIVENRY_URL to the address they will use."
            )
        self.stdout.write("Press Ctrl-C to stop.")
        self.stdout.flush()


def positive(value: str) -> int:
    if not value.isdecimal() or int(value) < 1:
        raise ArgumentTypeError("must be 1 or more")
    return int(value)


def listen_for_each(host: str, port: int, workers: int) -> list[socket.socket]:
    """On one socket, the first process to wake takes a whole burst. Among several, Linux deals evenly."""
    listener = listen(host, port)  # Unshared, so that it fails if another server has the port.
    if workers == 1 or sys.platform != "linux":
        return [listener] * workers
    port = listener.getsockname()[1]
    listener.close()
    return [listen(host, port, shared=True) for _ in range(workers)]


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
    if sys.platform != "linux":  # There, children are not forked and read the environment afresh.
        os.environ["SCRIVENRY_URL"] = settings.PUBLIC_URL


def preload() -> None:
    """Load what the children need once, and keep the garbage collector from unsharing it."""
    import_module("scrivenry.asgi")
    import_module(settings.ROOT_URLCONF)
    gc.freeze()


class WebServer(uvicorn.Server):
    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        hub.end_all()  # Uvicorn would wait for streams that never end.
        await super().shutdown(sockets)


def run_web(listener: socket.socket) -> None:
    config = uvicorn.Config(
        "scrivenry.asgi:application",
        lifespan="off",
        log_config=None,
        access_log=False,
        server_header=False,
        timeout_graceful_shutdown=3,
    )
    WebServer(config).run(sockets=[listener])


def run_worker() -> None:
    warnings.simplefilter("ignore", SecurityWarning)  # About root, and advises a flag that `serve` lacks.
    run_celery("worker", "--without-mingle", "--without-gossip")


def run_celery(*arguments: str) -> None:
    os.environ["CELERY_SKIP_CHECKS"] = "1"
    celery_app.start(["--quiet", *arguments])
