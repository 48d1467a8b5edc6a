"""Projects, with their drafts, documents and members."""

import json

from tests.releases.recorder.story import ODD_JSON, OWNER, SCRIPTS, SIGNED_IN, TEAM
from tests.support.documents import PNG
from tests.support.zips import zipped


def new_project(story, name, title, by=None):
    story.ids[name] = (by or story.owner).post("/api/projects", {"name": title})["id"]
    return f"/api/projects/{story.ids[name]}"


def new_document(story, name, path, content, project="project", by=None, **fields):
    body = {"project_id": story.ids[project], "name": path, "content": content, **fields}
    made = (by or story.owner).post("/api/documents", body)
    story.ids[name] = made["id"]
    return made


def scene(story, name):
    return (
        f"# {name}\n\n{story.mark(name, TEAM)} " + " ".join(f"{name}{number}" for number in range(50)) + "\n"
    )


def begin(story):
    project = new_project(story, "project", story.mark("project", TEAM))
    for name, role in (("teammate", "editor"), ("viewer", "viewer"), ("deactivated", "owner")):
        story.owner.post(f"{project}/members", {"email": story.accounts[name]["email"], "role": role})
    story.ids["folder"] = new_document(story, "document", "Part One/Arrival", scene(story, "arrival"))[
        "folder_id"
    ]


def write(story):
    owner, ids = story.owner, story.ids
    project, document = f"/api/projects/{ids['project']}", f"/api/documents/{ids['document']}"
    frontmatter = "\ufeff---\r\nmood: dark\r\nb: 1\r\na: 2\r\n---\r\n"
    files = {
        "Part One/Глава.markdown": f"{frontmatter}{SCRIPTS}\r\n\r\n![map](map.png)\r\n",
        "Part One/map.png": PNG,
        "Notes/Deep/Ideas.md": f"[[Arrival]] and [a page](/page/{ids['page']}), with no last line end",
    }
    owner.upload(f"/api/import?project_id={ids['project']}", "book.zip", zipped(files), field="files")
    owner.upload(f"{project}/attachments", "cover.png", PNG)
    owner.post("/api/folders", {"project_id": ids["project"], "name": "01. Empty (for now)"})
    data = json.dumps({**ODD_JSON, "note": story.mark("json", TEAM)}, indent=1)
    new_document(story, "json_document", "data", data, format="json")
    new_document(story, "cut_document", "Cut later", scene(story, "cut"))
    story.teammate.patch(document, {"content": scene(story, "storm")})

    versions = f"/projects/{ids['project']}/versions"
    owner.post(versions, {"version_number": 1, "tag": story.mark("draft", TEAM)})
    owner.patch(document, {"content": scene(story, "calm")})
    story.teammate.patch(document, {"content": scene(story, "harbour"), "autosave": True})
    owner.call("DELETE", f"/api/documents/{ids['cut_document']}")
    updates = {"updates": [{"path": ["10", "a"], "value": -(2**70)}]}
    owner.patch(f"{versions}/2/files/{ids['json_document']}/content/partial", updates)
    ids["revision"] = owner.get(f"{document}/revisions")["revisions"][-1]["id"]

    guest = {"email": story.secret("guest@example.com", TEAM), "role": "editor"}
    token = owner.post(f"{project}/members", guest)["invitation_url"].rpartition("/")[2]
    ids["project_invitation"] = story.secret(token, ["owner"])

    owner.patch(new_project(story, "public_project", "Handbook"), {"visibility": "public"})
    new_document(story, "public_document", "Welcome", story.mark("public", SIGNED_IN), "public_project")
    for name, audience in (("owner", OWNER), ("outsider", ["outsider"])):
        by, words = story.callers[name], story.mark(f"{name}document", audience)
        new_project(story, f"{name}_project", story.mark(f"{name}project", audience), by)
        new_document(story, f"{name}_document", "Private", words, f"{name}_project", by)
