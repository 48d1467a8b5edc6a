"""Home roots, a mounted root, and the tasks that have run on them."""

from tests.releases.recorder.story import OWNER, SCRIPTS, SIGNED_IN, TEAM
from tests.support.documents import PNG
from tests.support.server import wait_for


def run_task(story, operation, body):
    task = story.owner.post(f"/api/files/{operation}", body)["task_id"]
    wait_for(lambda: story.owner.get(f"/api/tasks/{task}")["status"] == "completed")
    return task


def write(story):
    owner, instance = story.owner, story.instance
    (instance.shelf / "photos").mkdir(parents=True)
    (instance.shelf / "photos/green.png").write_bytes(PNG)
    (instance.shelf / "readme.md").write_text(f"# Shelf\n\n{story.mark('shelved', TEAM)}\n")
    (instance.shelf / f"{story.mark('shelfname', TEAM)}.txt").write_text("On the shelf")
    for name, *flags in (("owner",), ("teammate",), ("viewer", "--read-only")):
        instance.manage("addroot", "shelf", instance.shelf, "--user", story.accounts[name]["email"], *flags)

    for name in SIGNED_IN:  # A home is made when it is first opened.
        if name != "reader":
            story.callers[name].get("/api/browse")
    for name in ("papers", "empty"):
        owner.post("/api/files/mkdir", {"parent_path": "home", "name": name})
    for name, content in {
        "letter.txt": story.mark("letter", OWNER),
        f"{story.mark('filename', OWNER)}.txt": "Named in private",
        "письмо 日本.md": SCRIPTS,
        ".hidden": "",
        "old.txt": "To be moved",
        "scrap.txt": "To be deleted",
    }.items():
        owner.upload("/api/files/upload?path=home/papers", name, content.encode())
    theirs = story.mark("outsiderfile", ["outsider"])
    story.outsider.upload("/api/files/upload?path=home", f"{theirs}.txt", theirs.encode())

    for name, path in (("file_link", "home/papers/old.txt"), ("shelf_link", "shelf/readme.md")):
        story.ids[name] = owner.post("/api/files/link", {"path": path})["url"].rpartition("/")[2]
    story.ids["task"] = run_task(story, "copy", {"source": "shelf/photos", "destination": "home/photos"})
    run_task(story, "move", {"source": "home/papers/old.txt", "destination": "home/moved.txt"})
    run_task(story, "duplicate", {"paths": ["home/papers/letter.txt"]})
    run_task(story, "delete", {"path": "home/papers/scrap.txt"})
