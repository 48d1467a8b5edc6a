"""A restore of an instance, killed at each of its stages."""

import subprocess
import sys

import pytest

from tests.support.documents import PNG, doc
from tests.support.server import ROOT, Server, wait_for

#: Runs the command line, and is killed when a function of that name is called.
KILLED_AT = """
import os, sys
from scrivenry.cli import main
name = sys.argv.pop(1)
def watch(frame, event, _):
    if frame.f_code.co_name == name and "apps" in frame.f_code.co_filename:
        os.kill(os.getpid(), 9)
sys.settrace(watch)
main()
"""


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    directory = tmp_path_factory.mktemp("original")
    with Server(directory) as server:
        api = server.start_web().sign_up()
        page = api.post("/api/pages", json={"title": "Log", "content": doc("Harbour dues")}).json()["page"][
            "id"
        ]
        server.picture = api.post(f"/api/pages/{page}/attachments", files={"file": PNG}).json()["attachment"]
        api.post("/api/files/upload?path=home", files={"file": ("tides.txt", b"High")}).raise_for_status()
        (mounted := directory / "mounted").mkdir()
        (mounted / "moorings.txt").touch()
        server.command("addroot", "shared", str(mounted), "--user", api.email).check_returncode()
        server.archive, server.cookies = directory / "all.tar.gz", api.cookies
        server.command("backup", str(server.archive)).check_returncode()
    return server


def kill_restore(server, archive, function):
    command = [sys.executable, "-c", KILLED_AT, function, "restore", "--overwrite", str(archive)]
    assert subprocess.run(command, env=server.env, cwd=ROOT, capture_output=True).returncode == -9


@pytest.mark.parametrize("function", [None, "_load_table", "rebuild"])
def test_the_next_start_has_everything_and_finds_it(original, own_server, function):
    if function:
        kill_restore(own_server, original.archive, function)
    else:
        own_server.command("restore", str(original.archive)).check_returncode()
    api = own_server.start().client(cookies={"sessionid": original.cookies["sessionid"]})

    def found(word):
        return [result["title"] for result in api.get(f"/api/search?q={word}").json()["results"]]

    assert (found("harbour"), found("tides")) == (["Log"], ["tides.txt"])
    wait_for(lambda: found("moorings") == ["moorings.txt"])
    assert api.get(original.picture["url"]).content == PNG
    assert api.get("/api/files/download?path=home/tides.txt").content == b"High"
    assert list(own_server.data_dir.glob(".restoring-*")) == []


def test_a_kill_before_anything_has_changed_leaves_the_instance_as_it_was(original, own_server):
    api = own_server.start_web().sign_up()
    own_server.kill()
    kill_restore(own_server, original.archive, "_checked_manifest")
    assert any(own_server.data_dir.glob(".restoring-*/**/secret_key"))
    own_server.start()
    assert api.get("/api/user").json()["user"]["email"] == api.email
    assert list(own_server.data_dir.glob(".restoring-*")) == []


def test_a_web_process_alone_does_not_serve_a_half_restored_instance(original, own_server):
    kill_restore(own_server, original.archive, "_load_table")
    with pytest.raises(AssertionError, match="run `scrivenry migrate`"):
        own_server.start_web()
    assert "Finishing the restore" in own_server.command("migrate").stdout
    api = own_server.start_web().client(cookies={"sessionid": original.cookies["sessionid"]})
    assert api.get(original.picture["url"]).content == PNG
