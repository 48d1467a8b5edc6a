"""The backups and zips that a release wrote open whole."""

import json
import re

import pytest

from tests.releases.corrections import unexplained
from tests.releases.instance import Caller
from tests.releases.recordings import move_mounted_root
from tests.releases.replies import ask, ask_all, leaks, unzip
from tests.support.server import wait_for

#: A restore moves these on, so that no earlier one matches.
COUNTERS = r"headers\.ETag|body\S*\.(revision|clock)"
#: What a person's backup holds.
PERSONAL = re.compile(
    r"/api/(pages/\w+(/(comments|attachments|tags|versions)|\?trash=true)?|attachments/\w+|favorites|recent|tags\?.*"
    r"|notifications|documents/[-\w]+(\?.*)?|projects/[-\w]+/(export|tree|versions)(\?.*)?|lists.*|folders.*)"
)
#: Nobody else has an account where it is restored.
AUTHORS = r"body\S*\.(createdBy|updatedBy|author|resolvedBy)\S*"


def but_for(fields, found):
    return [line for line in found if not re.search(rf": ({fields}) ", line)]


def test_an_instance_backup_gives_everyone_the_replies_that_they_had(recording, tmp_path):
    # A backup holds no safety copies. Searches for files' names would need the mounted root in its old place.
    left_out = re.compile(r"safety-copies|^(/api)?/search\?(?!.*types=)")
    questions = {
        name: [address for address in recording.replies[name] if not left_out.search(address)]
        for name in ("owner", "visitor", "guarded", "deactivated", "expired_key")
    }
    with recording.instance(tmp_path) as instance:
        instance.manage("restore", recording.folder / "instance-backup.tar.gz")
        recording.unpack(tmp_path, only="shelf")
        move_mounted_root(instance)
        replies = ask_all(recording, instance.start_web(), questions)
    assert not (wrong := but_for(COUNTERS, unexplained(recording, replies))), "\n".join(wrong)
    assert leaks(replies, recording.facts["secrets"]) == []


@pytest.fixture(scope="module")
def elsewhere(recording, tmp_path_factory):
    """An instance that has none of the recorded data."""
    with recording.instance(tmp_path_factory.mktemp("elsewhere"), empty=False) as instance:
        yield instance.start()


@pytest.fixture
def newcomer(elsewhere, request):
    with Caller(elsewhere) as person:
        account = {
            "name": "New",
            "email": f"{request.function.__name__[-40:]}@example.com",
            "password": "a new one",
        }
        person.post("/api/auth/register", account)
        yield person


def test_a_personal_backup_restores_into_a_new_account(recording, newcomer):
    backup = (recording.folder / "personal-backup.json").read_bytes()
    restored = newcomer.send(
        "POST", "/api/restore", content=backup, headers={"Content-Type": "application/json"}
    )
    assert restored.status_code == 200, restored.text
    released, user = recording.replies["owner"], newcomer.get("/api/user")["user"]["id"]
    replies = {address: ask(newcomer, address, {}) for address in released if PERSONAL.fullmatch(address)}
    replies = json.loads(json.dumps(replies).replace(user, recording.ids["owner"]))
    assert len(replies) > 80
    wrong = but_for(f"{COUNTERS}|{AUTHORS}", unexplained(recording, {"owner": replies}))
    assert not wrong, "\n".join(wrong)

    # A document's revisions get new ids.
    history = f"/api/documents/{recording.ids['document']}/revisions"
    assert [
        newcomer.get(f"{history}/{each['id']}")["content"] for each in newcomer.get(history)["revisions"]
    ] == [
        released[f"{history}/{each['id']}?version=2"]["body"]["content"]
        for each in released[history]["body"]["revisions"]
    ]


def outline(read, page_id):
    """A page and its subpages, without their ids. `read` gives the body at an address."""
    page = read(f"/api/pages/{page_id}")["page"]
    content = re.sub(r"\b[0-9A-Z]{26}\b", "ID", json.dumps(page["content"]))
    files = re.findall(r"/api/attachments/\w+", json.dumps(page["content"]))
    children = [each for each in read("/api/pages")["pages"] if each["parentId"] == page_id]
    return {
        **{field: page[field] for field in ("title", "icon", "cover", "isTemplate", "properties")},
        "text": re.findall(
            r'"(?:text|code|expression|caption|filename|title|pageTitle)": ("(?:[^"\\]|\\.)*")', content
        ),
        "files": [read(address) for address in files],
        "children": [
            outline(read, each["id"]) for each in sorted(children, key=lambda each: each["position"])
        ],
    }


def test_a_zip_of_pages_imports_as_the_same_tree(recording, newcomer):
    upload = newcomer.upload("/api/imports", "pages.zip", (recording.folder / "pages.zip").read_bytes())
    job = f"/api/imports/{upload['import']['id']}"
    (top,) = wait_for(lambda: newcomer.get(job)["import"]["pageIds"])
    before = outline(lambda address: recording.replies["owner"][address]["body"], recording.ids["page"])
    assert outline(lambda address: ask(newcomer, address, {})["body"], top) == before
    assert {tag["name"] for tag in newcomer.get(f"/api/pages/{top}/tags")["tags"]} == {"xtagx", "черновик"}


def test_a_zip_of_a_project_imports_and_exports_as_the_same_files(recording, newcomer):
    content = (recording.folder / "project.zip").read_bytes()
    project = newcomer.post("/api/projects", {"name": "Imported"})["id"]
    assert newcomer.upload(f"/api/import?project_id={project}", "project.zip", content, field="files")[
        "success"
    ]
    assert unzip(newcomer.download(f"/api/projects/{project}/export")) == unzip(content)
