"""What the processes of `scrivenry serve` run.

A spawned process imports this module before Django is set up, so it imports no app.
"""

import os
import socket
import warnings

import uvicorn
from celery.exceptions import SecurityWarning

from scrivenry.celery import app as celery_app


class WebServer(uvicorn.Server):
    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        from apps.core.events.hub import hub

        hub.end_all()  # Uvicorn would wait for streams that never end.
        await super().shutdown(sockets)


def run_web(listeners: list[socket.socket]) -> None:
    config = uvicorn.Config(
        "scrivenry.asgi:application",
        http="scrivenry.web.protocol:Protocol",
        lifespan="off",
        log_config=None,
        access_log=False,
        server_header=False,
        timeout_graceful_shutdown=3,
    )
    WebServer(config).run(sockets=listeners)


def run_worker() -> None:
    warnings.simplefilter("ignore", SecurityWarning)  # About root, and advises a flag that `serve` lacks.
    _run_celery("worker", "--without-mingle", "--without-gossip")


def run_scheduler() -> None:
    _run_celery("beat")


def _run_celery(*arguments: str) -> None:
    os.environ["CELERY_SKIP_CHECKS"] = "1"
    celery_app.start(["--quiet", *arguments])
