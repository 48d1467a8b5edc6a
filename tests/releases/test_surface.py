"""Nothing that a release offered goes, and nothing new is required."""

import json
import os
import re
import subprocess
import sys

import pytest
from celery.app.utils import find_app
from django.urls import Resolver404, resolve
from uvicorn.importer import import_from_string

from scrivenry import __version__
from tests.releases import openapi, surface
from tests.releases.recordings import RECORDINGS
from tests.support.server import MANAGE, ROOT


def test_the_first_release_is_recorded():
    assert "0.1.0" in map(str, RECORDINGS)


def test_a_program_written_against_the_released_api_still_fits(recording, client, db):
    present = client.get("/api/schema?format=json").json()
    found = list(openapi.breaks(recording.openapi, present))
    assert not found, "\n".join(found)


def test_commands_take_what_they_took_and_require_no_more(recording):
    assert list(surface.command_breaks(recording.surface["commands"], surface.commands())) == []
    assert subprocess.check_output([*MANAGE, "--version"], text=True).strip() == __version__


def variable_breaks(variables, data_dir):
    """In a process of its own, and with no variable set that a release did not need."""
    env = {"PATH": os.environ["PATH"], "PYTHONPATH": str(ROOT), "SCRIVENRY_DATA_DIR": str(data_dir)}
    command = [sys.executable, "-P", surface.__file__, json.dumps(variables)]
    return json.loads(subprocess.check_output(command, env=env))


def test_each_variable_still_has_an_effect_and_takes_its_values(recording, tmp_path):
    assert variable_breaks(recording.surface["variables"], tmp_path) == []


def test_a_variable_or_a_choice_that_has_gone_is_noticed(tmp_path):
    found = variable_breaks({"SCRIVENRY_GONE": ["1"], "SCRIVENRY_REGISTRATION": ["closed", "gone"]}, tmp_path)
    assert [line.partition(":")[0] for line in found] == [
        "SCRIVENRY_GONE has no effect",
        "SCRIVENRY_REGISTRATION=gone is refused",
    ]


def test_the_released_procfile_still_finds_its_entry_points(recording):
    processes = recording.surface["processes"]
    assert processes.keys() <= surface.processes(ROOT).keys()
    assert callable(import_from_string(re.search(r"uvicorn (\S+)", processes["web"])[1]))
    for name in ("worker", "beat"):
        assert find_app(re.search(r"--app (\S+)", processes[name])[1]).main == "scrivenry"


def has_route(address):
    """Not just one that takes a fixed part of the address for an id."""
    try:
        return set(resolve(address).captured_kwargs.values()) <= {"1", 1}
    except Resolver404:
        return False


def test_each_address_still_has_its_route(recording):
    assert [address for address in recording.surface["addresses"] if not has_route(address)] == []


@pytest.mark.parametrize("address", ["/gone", "/api/pages/gone"])
def test_an_address_that_has_gone_is_noticed(address):
    assert not has_route(address)


def test_no_released_migration_is_edited(recording):
    present = surface.migrations(ROOT)
    assert [
        name for name, digest in recording.surface["migrations"].items() if present.get(name) != digest
    ] == []
