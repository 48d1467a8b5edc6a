"""Storage roots, as one person uses them."""

from django.core.files.uploadedfile import SimpleUploadedFile

from apps.filetasks.models import FileLink
from apps.filetasks.services.roots import mount
from apps.jobs.tasks import run_job
from tests.support.access import grant
from tests.support.disk import fill
from tests.support.people import ok
from tests.support.server import wait_for


def run_task(task_id):
    run_job("filetasks.FileTask", task_id)


def error(response, status):
    """Checks the file routes' error body, and returns its code."""
    body = ok(response, status)
    assert set(body) == {"error"}
    assert set(body["error"]) == {"code", "message", "details"}
    return body["error"]["code"]


class Caller:
    """The file routes, as one person calls them."""

    def __init__(self, person):
        self.person = person

    def get(self, route, path, **query):
        return self.person.client.get(f"/api/{route}", {"path": path, **query})

    def names(self, path, **query):
        listing = ok(self.get("browse", path, **query))
        return [f"{each['name']}/" for each in listing["directories"]] + [
            each["name"] for each in listing["files"]
        ]

    def post(self, action, **body):
        return self.person.post(f"/api/files/{action}", body)

    def upload(self, path, name, content=b"text"):
        return self.person.client.post(
            "/api/files/upload", {"path": path, "file": SimpleUploadedFile(name, content)}
        )

    def start(self, action, **body):
        return ok(self.post(action, **body), 202)["task_id"]

    def task(self, task_id):
        return ok(self.person.get(f"/api/tasks/{task_id}"))

    def run(self, task_id):
        run_task(task_id)
        return self.task(task_id)

    def do(self, action, **body):
        task = self.run(self.start(action, **body))
        while task["status"] == "running":  # On a slow machine it gave way, as it would to other tasks.
            task = self.run(task["id"])
        assert task["status"] == "completed", task
        return task

    def link(self, path):
        return ok(self.post("link", path=path))["url"]

    def roots(self):
        return [name.removesuffix("/") for name in self.names("")]

    def share(self, path, role, to):
        """Returns the directory's alias."""
        grant(address := self.link(path), role, to)
        return FileLink.objects.get(pk=address.removeprefix("/file/")).alias


class Files(Caller):
    """Two roots, `one` and `two`, with a directory beside them that must stay out of reach."""

    def __init__(self, person, directory):
        super().__init__(person)
        self.one, self.two, self.outside = (directory / name for name in ("one", "two", "one-private"))
        fill(directory, {"one/": "", "two/": "", "one-private/secret": "classified"})
        for root in (self.one, self.two):
            mount(alias=root.name, path=str(root), user=person.user, read_only=False)


def start_copy(api, name):
    api.post("/api/files/upload?path=home", files={"file": (name, b"words")}).raise_for_status()
    reply = api.post("/api/files/copy", json={"source": f"home/{name}", "destination": f"home/{name}-copy"})
    return f"/api/tasks/{reply.raise_for_status().json()['task_id']}"


def completes(api, task):
    return wait_for(lambda: api.get(task).json().get("status") == "completed", 90)
