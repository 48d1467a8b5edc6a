"""`scrivenry serve` as a real process."""

import signal
import socket
import stat

import httpx
import pytest

from tests.support.backups import SAMPLES
from tests.support.files import completes, start_copy
from tests.support.server import ROOT, free_port, is_alive, wait_for
from tests.support.wire import fill_form


def one_line(result):
    assert result.returncode != 0
    (line,) = result.stderr.strip().splitlines()
    return line


def test_what_was_saved_survives_a_kill_and_a_stop_leaves_nothing_running(new_server):
    writer = new_server.start().sign_up()
    page = writer.post("/api/pages", json={"title": "Kept"}).json()["page"]
    new_server.kill()
    new_server.start("--workers", "2")
    assert writer.get(f"/api/pages/{page['id']}").json()["page"] == page
    assert f"running at {new_server.url}\nData directory: {new_server.data_dir}" in new_server.log
    assert stat.S_IMODE((new_server.data_dir / "secret_key").stat().st_mode) == 0o600
    family = new_server.family()
    new_server.process.send_signal(signal.SIGINT)
    assert new_server.process.wait(15) == 0
    wait_for(lambda: not any(map(is_alive, family)))
    assert "Traceback" not in new_server.log


def test_children_that_die_come_back_and_the_worker_logs_mail(own_server):
    writer = own_server.start().sign_up()
    for child in own_server.family()[0].children():
        child.kill()
    wait_for(lambda: own_server.log.count("restarting it") == 3 and own_server.healthy())
    visitor = own_server.client()
    token = visitor.get("/accounts/password/reset/").cookies["csrftoken"]
    visitor.post("/accounts/password/reset/", data={"email": writer.email, "csrfmiddlewaretoken": token})
    wait_for(lambda: f"{own_server.url}/accounts/password/reset/key/" in own_server.log)


def test_children_do_not_outlive_a_killed_supervisor(own_server):
    family = own_server.start().family()
    own_server.process.kill()
    own_server.process.wait()
    wait_for(lambda: not any(map(is_alive, family)))
    assert own_server.start().healthy()


def test_a_chunked_body_is_read_and_limited(own_server):
    own_server.env["SCRIVENRY_MAX_JSON_BYTES"] = "1000"
    writer, headers = own_server.start().sign_up(), {"Content-Type": "application/json"}
    created = writer.post("/api/pages", content=iter([b'{"title":', b'"Chunks"}']), headers=headers)
    assert created.json()["page"]["title"] == "Chunks"
    assert writer.post("/api/pages", content=iter([b" " * 2000]), headers=headers).status_code == 413


def test_a_restore_is_refused_beside_a_running_server(own_server):
    writer = own_server.start().sign_up()
    refused = own_server.command("restore", "--overwrite", str(SAMPLES / "instance-1.tar.gz"))
    assert "Stop the server first" in one_line(refused)
    assert writer.get("/api/pages").status_code == 200


def test_a_port_in_use_is_one_line(own_server):
    with socket.create_server(("127.0.0.1", own_server.port)):
        assert "already in use" in one_line(own_server.command("serve", "--port", str(own_server.port)))


@pytest.mark.parametrize(
    ("variable", "value", "words"),
    [
        ("SCRIVENRY_DATA_DIR", "{file}/data", "cannot write to the data directory"),
        ("DATABASE_URL", "postgres://nobody@127.0.0.1:{port}/none", "cannot use the database"),
        ("DATABASE_URL", "sqlite:///{file}", "not a database"),
        ("DATABASE_URL", "mysql://127.0.0.1/none", "DATABASE_URL must be"),
        ("REDIS_URL", "redis://127.0.0.1:{port}", "cannot reach Redis"),
        ("SCRIVENRY_REGISTRATION", "sometimes", "must be one of open, invite, closed"),
    ],
)
def test_a_bad_setting_is_one_line(own_server, tmp_path, variable, value, words):
    (file := tmp_path / "file").write_text("Not a directory, nor a database. " * 10)
    setting = {variable: value.format(file=file, port=free_port())}
    assert words in one_line(own_server.command("serve", "--port", str(own_server.port), **setting))


def test_the_deployment_check_is_clean_with_an_https_address(own_server):
    checked = own_server.command(
        "check", "--deploy", "--fail-level", "WARNING", SCRIVENRY_URL="https://a.example"
    )
    assert checked.returncode == 0, checked.stderr


#: What macOS does unasked: both libraries start each process anew.
AS_ON_MACOS = """
import sys, types, billiard, multiprocessing
for library in (multiprocessing, billiard):
    library.context._default_context._default_context = library.get_context("spawn")
from scrivenry import supervisor
supervisor.sys = types.SimpleNamespace(platform="darwin")
"""


def test_it_runs_where_processes_are_spawned(own_server, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(AS_ON_MACOS)
    own_server.env["PYTHONPATH"] = f"{tmp_path}:{ROOT}"
    writer = own_server.start().sign_up()
    assert completes(writer, start_copy(writer, "a"))
    fill_form(own_server.client(), "/accounts/password/reset/", email=writer.email)()
    wait_for(lambda: f"{own_server.url}/accounts/password/reset/key/" in own_server.log)
    family = own_server.family()
    assert sum("spawn_main" in " ".join(process.cmdline()) for process in family) == 5
    assert own_server.stop() == 0
    wait_for(lambda: not any(map(is_alive, family)))
    assert ("Traceback" in own_server.log, "restarting" in own_server.log) == (False, False)


def test_the_host_for_every_ipv6_address_takes_ipv4_too(own_server):
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        pytest.skip("This machine has no IPv6")
    own_server.start("--host", "::", "--workers", "2")
    for host in ("127.0.0.1", "[::1]"):
        assert httpx.get(f"http://{host}:{own_server.port}/api/health", trust_env=False).status_code == 200
