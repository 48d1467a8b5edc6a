import contextlib
import json
import os
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import httpx
import pytest

from tests.support.coediting import over_http
from tests.support.documents import doc, lines
from tests.support.files import completes, start_copy
from tests.support.server import PASSWORD, ROOT, Server, free_port, wait_for
from tests.support.services import Nginx, Postgres, Redis, listens, scaled_out

pytestmark = scaled_out
PROCFILE = dict(line.split(": ", 1) for line in (ROOT / "Procfile").read_text().splitlines())


def health(api):
    response = api.get("/api/health")
    return response.status_code, response.json()["status"]


def test_losing_redis_degrades_losing_postgresql_is_a_503_and_both_come_back(tmp_path):
    with (
        Redis() as redis,
        Postgres() as postgres,
        Server(
            tmp_path, REDIS_URL=redis.url, DATABASE_URL=postgres.url, SCRIVENRY_RATE_LIMITS="on"
        ) as server,
    ):
        api = server.start().sign_up()
        script, processes = server.script_of(api), server.family()[:2]
        page = "/api/pages/" + api.post("/api/pages", json={"content": doc("one")}).json()["page"]["id"]

        redis.stop()
        assert health(api) == (200, "degraded")
        assert script.patch(page, json={"content": doc("two")}).status_code == 200
        assert (
            server.client()
            .post("/api/auth/login", json={"email": api.email, "password": PASSWORD})
            .is_success
        )
        waiting = start_copy(api, "a")

        postgres.stop()
        assert health(api) == (503, "unhealthy")
        for response in (
            api.get(page),
            script.patch(page, json={"title": "x"}),
            api.get("/"),
            api.get("/api/lists"),
        ):
            assert response.status_code == 503
            assert "database is unavailable" in response.text

        postgres.start(), redis.start()
        wait_for(lambda: health(api) == (200, "healthy"))
        assert lines(api.get(page).json()["page"]["content"]) == ["two"]
        assert completes(api, waiting)
        assert completes(api, start_copy(api, "b"))
        assert server.family()[:2] == processes


@pytest.fixture
def cluster(tmp_path):
    """Two web processes and two workers from the Procfile, behind nginx."""
    proxy = Nginx()
    options = {
        "SCRIVENRY_URL": proxy.url,
        "SCRIVENRY_RATE_LIMITS": "on",
        "SCRIVENRY_MAX_KEY_CALLS_PER_MINUTE": "6",
    }
    with Server(tmp_path, **options, SCRIVENRY_TASK_WORKERS="1") as server, contextlib.ExitStack() as stack:
        server.url, proxy.upstreams = proxy.url, [free_port(), free_port()]
        env = {
            **server.env,
            "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}",
            "PYTHONPATH": str(ROOT),
        }

        def run(kind, **more):
            command = PROCFILE[kind].replace("0.0.0.0", "127.0.0.1")
            process = subprocess.Popen(f"exec {command}", shell=True, env=env | more, start_new_session=True)
            stack.callback(lambda: (os.killpg(process.pid, signal.SIGKILL), process.wait()))
            return process

        server.command(*shlex.split(PROCFILE["release"])[1:]).check_returncode()
        server.workers = [run("worker"), run("worker")]
        for port in proxy.upstreams:
            run("web", PORT=str(port))
        wait_for(lambda: all(map(listens, proxy.upstreams)), 90)
        stack.enter_context(proxy)
        yield server


def test_streams_sockets_tasks_and_rate_limits_work_across_processes_behind_nginx(cluster):
    api = cluster.sign_up()
    page = api.post("/api/pages", json={"content": doc("one")}).json()["page"]["id"]
    subscribe, copies = f"/api/pages/{page}/subscribe", [over_http(api, page), over_http(api, page)]
    with contextlib.ExitStack() as stack:  # nginx takes the two in turn, so each pair is split between them.
        streams = [stack.enter_context(api.stream("GET", subscribe)).iter_lines() for _ in range(2)]
        sockets = [stack.enter_context(copy.connect(api, page, Origin=cluster.url)) for copy in copies]
        sockets[0].send(json.dumps({"update": copies[0].write("one two"), "number": 1}))
        copies[1].hear(sockets[1], lambda frame: frame.get("update"))
        assert copies[1].lines() == ["one two"]
        assert all(any('"update"' in line for line in stream) for stream in streams)

    assert all(completes(api, task) for task in [start_copy(api, name) for name in "abc"])
    cluster.workers[0].send_signal(signal.SIGTERM)
    assert completes(api, start_copy(api, "d"))

    script = cluster.script_of(api)
    assert [script.get("/api/v1/pages").status_code for _ in range(8)] == [200] * 6 + [429] * 2
    assert httpx.get(f"{cluster.url}/static/favicon.svg", trust_env=False).status_code == 200
