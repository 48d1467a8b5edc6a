"""Work that the release had accepted, and not done, when it was killed."""

from tests.releases.recorder.pages import new_page
from tests.releases.typist import Typist
from tests.support.zips import zipped


def leave(story):
    """There is no worker. The person is nobody's colleague, so no other reply depends on when it is done."""
    person, ids = story.latecomer, story.ids
    person.upload("/api/files/upload?path=home", "a.txt", b"Waiting to be copied")
    copy = {"source": "home/a.txt", "destination": "home/b.txt"}
    ids["queued_task"] = person.post("/api/files/copy", copy)["task_id"]
    vault = zipped({"Queued.md": "Waiting to be imported"})
    ids["queued_import"] = person.upload("/api/imports", "queued.zip", vault)["import"]["id"]

    new_page(story, "half_saved", "Half saved", "Stored", by=person, workspaceId=ids["latecomer_workspace"])
    typist = Typist(person, ids["half_saved"])
    with typist.connect() as connection:
        typist.send(connection, "Only in the log", flush=False)
        story.instance.kill()


def require_unstored_edit(instance):
    assert instance.sql("SELECT count(*) FROM pages_sharedtext WHERE last_edit > folded") == [(1,)]
