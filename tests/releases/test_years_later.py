"""An upgrade long after the release last ran, with every sweep overdue."""

import re
from datetime import timedelta
from pathlib import Path

import pytest

from tests.releases.corrections import unexplained
from tests.releases.replies import ask
from tests.support.documents import lines
from tests.support.server import wait_for

#: What no passing of time may change.
LASTING = re.compile(
    r"/api/(pages/\w+(/comments|/attachments|\?trash=true)?|attachments/\w+|documents/[-\w]+(\?.*)?"
    r"|lists/.*|projects/[-\w]+/(export|tree).*|files/download.*)"
)


@pytest.fixture(scope="module")
def instance(recording, tmp_path_factory):
    with recording.instance(tmp_path_factory.mktemp("years-later")) as instance:
        recording.load(instance)
        instance.set_clock(recording.now + timedelta(days=20 * 365))
        instance.start()
        assert "thin" in instance.run("-P", Path(__file__).with_name("upkeep.py"))
        yield instance


@pytest.fixture
def logged_in(recording, instance):
    with recording.caller(instance, "anonymous") as person:

        def log_in(name):
            person.log_in(recording.facts["accounts"][name]).raise_for_status()
            return person

        yield log_in


def test_what_was_written_is_still_there(recording, logged_in):
    owner = logged_in("owner")
    replies = {
        address: ask(owner, address, {})
        for address in recording.replies["owner"]
        if LASTING.fullmatch(address)
    }
    assert len(replies) > 50
    assert unexplained(recording, {"owner": replies}) == []


def test_a_version_that_someone_saved_is_still_there(recording, logged_in):
    address = "/api/pages/{history}/versions/{version}".format(**recording.ids)
    assert unexplained(recording, {"owner": {address: ask(logged_in("owner"), address, {})}}) == []


def test_what_had_an_end_has_ended(recording, instance):
    for name, address, status in (
        ("owner", "/api/user", 401),
        ("owner", "/api/v1/pages", 200),  # This key has none.
        ("reader", "/api/user", 401),
        ("anonymous", f"/api/public/{recording.ids['share']}", 410),
    ):
        with recording.caller(instance, name) as caller:
            assert caller.send("GET", address).status_code == status


def test_work_that_was_accepted_before_the_upgrade_gets_done(recording, logged_in):
    person, ids = logged_in("latecomer"), recording.ids
    page = person.get(f"/api/pages/{ids['half_saved']}")["page"]
    assert lines(page["content"]) == ["Stored", "Only in the log"]
    wait_for(lambda: person.send("GET", "/api/files/download?path=home/b.txt").text == "Waiting to be copied")
    wait_for(lambda: person.get("/api/pages?title=Queued")["pages"])
