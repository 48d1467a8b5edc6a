"""A Redis that is stopped, hung or not to be trusted."""

import json
import signal
import subprocess
import sys
import time
from itertools import islice

import pytest
import trustme

from tests.support.documents import doc
from tests.support.files import completes, start_copy
from tests.support.mail import MailServer
from tests.support.server import PASSWORD, ROOT, Server, wait_for
from tests.support.services import Redis, scaled_out
from tests.support.signing_in import Provider, who
from tests.support.wire import fill_form

pytestmark = scaled_out


@pytest.mark.parametrize("fault", ["stopped", "hung"])
def test_all_but_live_updates_works_without_redis_and_the_rest_catches_up(tmp_path, fault):
    with Redis() as redis, MailServer() as smtp, Provider() as provider:
        env = {"REDIS_URL": redis.url, "EMAIL_URL": f"smtp://127.0.0.1:{smtp.port}", **provider.env}
        with Server(tmp_path, **env, SCRIVENRY_RATE_LIMITS="on") as server:
            api = server.start().sign_up()
            script, page = server.script_of(api), api.post("/api/pages", json={}).json()["page"]
            with api.stream("GET", f"/api/pages/{page['id']}/subscribe") as stream:
                redis.stop() if fault == "stopped" else redis.process.send_signal(signal.SIGSTOP)
                try:
                    assert (
                        len(list(islice(filter(None, stream.iter_lines()), 2))) == 1
                    )  # It ends, so tabs reread.
                    api.timeout = script.timeout = 15
                    copy = start_copy(api, "a")
                    assert api.get("/api/health").json()["status"] == "degraded"
                    deadline = time.monotonic() + 40  # Waiting for Redis each time would take 160 seconds.
                    for number in range(20):
                        script.patch(
                            f"/api/pages/{page['id']}", json={"content": doc(str(number))}
                        ).raise_for_status()
                        assert time.monotonic() < deadline
                    use_accounts(server, api, page["workspaceId"], provider)
                finally:
                    redis.start() if fault == "stopped" else redis.process.send_signal(signal.SIGCONT)
            assert completes(api, copy)
            wait_for(
                lambda: (
                    {api.email, "new@example.com", "guest@example.com"} <= {m["To"] for m in smtp.received}
                )
            )
            with api.stream("GET", f"/api/pages/{page['id']}/subscribe") as stream:
                frames = (json.loads(line[6:]) for line in stream.iter_lines() if line)
                assert next(frames)["type"] == "connected"
                api.patch(f"/api/pages/{page['id']}", json={"title": "Back"})
                assert next(frames)["type"] == "update"


def test_a_worker_that_starts_its_waiting_tasks_without_redis_takes_more_afterwards(tmp_path):
    with Redis() as redis, Server(tmp_path, REDIS_URL=redis.url, SCRIVENRY_TASK_WORKERS="1") as server:
        api = server.start().sign_up()
        assert completes(api, start_copy(api, "before"))
        (runner,) = (process for child in server.family()[0].children() for process in child.children())
        runner.suspend()  # As if busy, so that the worker holds a message that it has not acknowledged.
        copies = [start_copy(api, name) for name in "abc"]
        redis.stop()
        runner.resume()
        time.sleep(2)
        redis.start()
        assert all(completes(api, copy) for copy in copies)


def use_accounts(server, api, workspace, provider):
    visitor = server.client()
    visitor.get("/accounts/login/")
    provider.sign_in(visitor, csrfmiddlewaretoken=visitor.cookies["csrftoken"])
    assert who(visitor) == "ada@example.com"
    new = "a new password"
    for client, address, fields in [
        (server.client(), "/accounts/password/reset/", {"email": api.email}),
        (server.client(), "/accounts/signup/", {"name": "N", "email": "new@example.com", "password1": new}),
        (api, "/accounts/password/change/", {"oldpassword": PASSWORD, "password1": new, "password2": new}),
    ]:
        assert fill_form(client, address, **fields)().status_code == 302, address
    invitation = {"role": "viewer", "email": "guest@example.com"}
    api.post(f"/api/workspaces/{workspace}/invitations", json=invitation).raise_for_status()


class SecureRedis(Redis):
    def __init__(self, name):
        super().__init__()
        authority = trustme.CA()
        authority.cert_pem.write_to_path(self.directory / "authority.pem")
        authority.issue_cert(name).private_key_and_cert_chain_pem.write_to_path(self.directory / "own.pem")

    def command(self):
        tls = f"--port 0 --tls-port {self.port} --tls-cert-file own.pem --tls-key-file own.pem"
        return [*super().command(), *tls.split(), "--tls-auth-clients", "no"]


@pytest.mark.parametrize(
    ("name", "query", "connects"),
    [
        ("127.0.0.1", "", False),
        ("127.0.0.1", "?ssl_ca_certs={}", True),
        ("another.example", "?ssl_ca_certs={}", False),
        ("another.example", "?ssl_cert_reqs=none", True),
    ],
)
def test_the_task_queue_trusts_what_the_other_client_does(own_server, name, query, connects):
    probe = (
        "import django; django.setup(); from apps.core.redis import redis_problem; print(redis_problem());"
        "from scrivenry.celery import app; app.connection_for_write().connect(); print('connected')"
    )
    with SecureRedis(name) as redis:
        url = f"rediss://127.0.0.1:{redis.port}/0{query.format(redis.directory / 'authority.pem')}"
        env = own_server.env | {"REDIS_URL": url}
        ran = subprocess.run([sys.executable, "-c", probe], env=env, cwd=ROOT, capture_output=True, text=True)
    if connects:
        assert ran.stdout.split() == ["None", "connected"]
    else:
        assert ("certificate verify failed" in ran.stdout, "certificate verify failed" in ran.stderr) == (
            True,
            True,
        )
