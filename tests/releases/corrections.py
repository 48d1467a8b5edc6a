"""Replies that a release got wrong, and that differ on purpose. docs/releases.md says what belongs here."""

import re
from typing import NamedTuple

from tests.releases.replies import differences


class Correction(NamedTuple):
    release: str
    #: A regular expression, in which `{name}` stands for one of the recording's ids.
    address: str
    #: A regular expression for the fields that differ, as a failing test names them.
    field: str
    reason: str

    def covers(self, recording, address, field):
        pattern = re.sub(r"\{([a-z_]+)\}", lambda name: str(recording.ids[name[1]]), self.address)
        return bool(re.fullmatch(pattern, address) and re.fullmatch(self.field, field))


CORRECTIONS = [
    Correction(
        "0.1.0",
        r"/api/workspace/export/zip\?workspace_id={workspace}",
        r"body\[6\]\.Unknown nodes\.md|body\[0\]\.\.scrivenry-pages\.json\.pages\[3\]\.sha256",
        "The text in an unknown node's attributes was left out of exports",
    ),
    Correction(
        "0.1.0",
        "/api/public/{deactivated_share}",
        "status",
        "A link went on working after its only owner was deactivated",
    ),
    Correction(
        "0.1.0",
        r"/api/files/preview\?path=shelf/readme\.md",
        r"body\.html",
        "Headings had no ids, so a link to one led nowhere",
    ),
]


def corrections_of(recording):
    return [each for each in CORRECTIONS if each.release == recording.version]


def all_differences(recording, replies):
    for name, some in replies.items():
        for address, reply in some.items():
            for field, change in differences(address, recording.replies[name][address], reply):
                yield name, address, field, change


def unexplained(recording, replies):
    return [
        f"{name}: GET {address}: {field} {change}"
        for name, address, field, change in all_differences(recording, replies)
        if not any(each.covers(recording, address, field) for each in corrections_of(recording))
    ]


def needless(recording, replies):
    found = [(address, field) for _, address, field, _ in all_differences(recording, replies)]
    return [
        each for each in corrections_of(recording) if not any(each.covers(recording, *it) for it in found)
    ]
