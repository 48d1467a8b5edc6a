"""After an upgrade, each caller reads what they read before, and nothing else."""

import re

import pytest

from tests.releases import corrections
from tests.releases.openapi import operations
from tests.releases.replies import ask_all, leaks

NEVER_SUCCEEDS = {"/api/pages/{}/socket": "It takes a WebSocket, which test_going_on.py opens"}


@pytest.fixture(scope="module")
def replies(recording, tmp_path_factory):
    """From `serve`, started on the release's data."""
    with recording.instance(tmp_path_factory.mktemp("replies")) as instance:
        recording.load(instance)
        return ask_all(recording, instance.start(), recording.replies)


def test_every_reply_is_as_it_was(recording, replies):
    wrong = corrections.unexplained(recording, replies)
    assert not wrong, "\n".join(wrong[:50])


def test_nobody_sees_what_is_private_to_others(recording, replies):
    found = leaks(replies, recording.facts["secrets"])
    assert not found, "\n".join(found[:50])


def test_every_correction_is_of_a_reply_that_differs(recording, replies):
    assert corrections.needless(recording, replies) == []


def test_every_released_read_was_recorded_succeeding(recording):
    succeeded = {
        address.partition("?")[0]
        for some in recording.replies.values()
        for address, reply in some.items()
        if reply["status"] == 200
    }
    missing = {
        shape
        for method, shape in operations(recording.openapi)
        if method == "GET" and not any(re.fullmatch(shape.replace("{}", "[^/]+"), it) for it in succeeded)
    }
    assert missing == set(NEVER_SUCCEEDS)


def test_each_secret_that_has_readers_was_seen_so_a_leak_of_it_would_be(recording):
    seen = {
        secret for some in recording.replies.values() for reply in some.values() for secret in reply["seen"]
    }
    assert seen == {secret for secret, readers in recording.facts["secrets"].items() if readers}
