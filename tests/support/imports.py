from django.core.files.uploadedfile import SimpleUploadedFile

from apps.jobs.tasks import run_job
from apps.pages.models import Page
from apps.richtext.document import marks, walk
from tests.support.people import ok
from tests.support.zips import zipped


def upload(person, files, name="Vault.zip", **fields):
    """`files` is a zip's bytes, or what `zipped` takes."""
    content = files if isinstance(files, bytes) else zipped(files)
    return person.client.post("/api/imports", {"file": SimpleUploadedFile(name, content), **fields})


def start(person, files, **fields):
    return ok(upload(person, files, **fields), 202)["import"]["id"]


def finish(person, import_id):
    """Does the worker's part, and returns the job as the API gives it."""
    run_job("imports.Import", import_id)
    return ok(person.get(f"/api/imports/{import_id}"))["import"]


def imported(person, files, **fields):
    job = finish(person, start(person, files, **fields))
    assert (job["status"], job["error"]) == ("completed", None)
    return job


def in_order(person):
    """Each live page after the titles that lead to it, in the order of the sidebar."""
    pages = list(Page.objects.filter(workspace=person.workspace, trashed_at=None).order_by("position"))

    def below(parent_id, path):
        for page in pages:
            if page.parent_id == parent_id:
                yield path + page.title, page
                yield from below(page.pk, f"{path}{page.title}/")

    return list(below(None, ""))


def tree(person):
    return dict(in_order(person))


def addresses(page):
    """Where its mentions, links, pictures and files lead."""
    found = []
    for node in walk(page.content):
        for given in (each.get("attrs", {}) for each in (node, *marks(node))):
            found += [given[key] for key in ("href", "src", "url") if key in given]
            found += [f"/page/{given['pageId']}"] if "pageId" in given else []
    return found


def lists_shown(page):
    return [node["attrs"]["listId"] for node in walk(page.content) if node["type"] == "listView"]


def noted(job, kind):
    return {note["file"]: note["message"] for note in job["notes"][kind]}
