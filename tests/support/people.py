"""The cast of the tests, and their API clients."""

import json
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property, partialmethod
from threading import Barrier

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from apps.accounts.models import User
from apps.apikeys.services import create_key
from apps.things.services import give
from apps.workspaces.models import Membership
from apps.workspaces.services import create_workspace
from tests.support.documents import PNG, doc, node

SECRET = "classified"


class Api:
    def __init__(self, **headers):
        self.client = Client(enforce_csrf_checks=True, headers=headers)

    def send(self, method, url, body=None, **headers):
        """Bytes are sent as they are, anything else as JSON."""
        raw = body if isinstance(body, bytes) else b"" if body is None else json.dumps(body)
        return self.client.generic(
            method, url, raw, headers.pop("content_type", "application/json"), headers=headers
        )

    get = partialmethod(send, "GET")
    post = partialmethod(send, "POST")
    put = partialmethod(send, "PUT")
    patch = partialmethod(send, "PATCH")
    delete = partialmethod(send, "DELETE")


class Person(Api):
    """Calls with the login cookie. `.key` calls with an API key."""

    def __init__(self, name, joins=None, role=None):
        super().__init__()
        self.user = User.objects.create_user(f"{name}@example.com", name=name.title())
        self.workspace = joins or create_workspace(actor=self.user)
        if joins:
            Membership.objects.create(user=self.user, workspace=joins, role=role)
        self.client.force_login(self.user)

    def new_key(self, **options):
        return Api(authorization=f"Bearer {create_key(actor=self.user, name='test', **options)[1]}")

    @cached_property
    def key(self):
        return self.new_key()

    def page(self, title="Page", parent=None, **fields):
        """Creates a page and returns its id."""
        body = {"workspaceId": self.workspace.pk, "title": title, "parentId": parent, **fields}
        return ok(self.post("/api/pages", body))["page"]["id"]

    def upload(self, page_id, content=PNG, name="picture.png"):
        return self.client.post(
            f"/api/pages/{page_id}/attachments", {"file": SimpleUploadedFile(name, content)}
        )

    def attach(self, page_id, *file):
        """Uploads a file, shows it in the page, and returns its address."""
        url = ok(self.upload(page_id, *file))["attachment"]["url"]
        ok(self.patch(f"/api/pages/{page_id}", {"content": doc(node("imageBlock", src=url))}))
        return url

    def share(self, page_id, **options):
        return ok(self.post(f"/api/pages/{page_id}/share", options))["share"]["id"]

    def tag(self, name="Tag", *page_ids):
        tag = ok(self.post("/api/tags", {"workspaceId": self.workspace.pk, "name": name}))["tag"]["id"]
        for page_id in page_ids:
            ok(self.post(f"/api/pages/{page_id}/tags", {"tagId": tag}))
        return tag

    def comment(self, page_id, body, **anchor):
        """Starts a thread and returns it."""
        return ok(self.post(f"/api/pages/{page_id}/comments", {"body": body, **anchor}))["thread"]

    def project(self, name="Novel"):
        return Project(self, ok(self.post("/api/projects", {"name": name}), 201)["id"])

    def read(self, page_id):
        return ok(self.get(f"/api/pages/{page_id}"))["page"]

    def titles(self, query=""):
        return [page["title"] for page in ok(self.get(f"/api/pages?{query}"))["pages"]]


class Project:
    """A project, as one person uses it."""

    def __init__(self, person, project_id):
        self.person, self.id = person, project_id
        self.url, self.versioned = f"/api/projects/{project_id}", f"/projects/{project_id.replace('-', '')}"

    def create(self, kind, name, query="", **fields):
        return self.person.post(f"/api/{kind}s{query}", {"project_id": self.id, "name": name, **fields})

    def folder(self, name, **fields):
        return ok(self.create("folder", name, **fields), 201)

    def document(self, name, content="", **fields):
        return ok(self.create("document", name, content=content, **fields), 201)

    def branch(self, number=1, **fields):
        body = {"version_number": number, **fields}
        return ok(self.person.key.post(f"{self.versioned}/versions", body), 201)["version_number"]

    def add(self, person, role):
        give(f"/project/{self.id}", role, user=person.user)
        return Project(person, self.id)

    def upload(self, *zips, route="import"):
        files = [SimpleUploadedFile(f"{number}.zip", content) for number, content in enumerate(zips)]
        return self.person.client.post(f"/api/{route}?project_id={self.id}", {"files": files})

    def export(self):
        return self.person.get(f"{self.url}/export").getvalue()

    def paths(self, query=""):
        """Each document's path with its id, and each folder's path, which ends in a slash, with its id."""

        def walk(level, prefix):
            yield from ((prefix + each["name"], each["id"]) for each in level["documents"])
            for folder in level["folders"]:
                yield f"{prefix}{folder['name']}/", folder["id"]
                yield from walk(folder, f"{prefix}{folder['name']}/")

        return dict(walk(ok(self.person.get(f"{self.url}/tree{query}")), ""))

    def read(self, path, query=""):
        return ok(self.person.get(f"/api/documents/{self.paths(query)[path]}{query}"))

    def texts(self, query=""):
        return {
            path: ok(self.person.get(f"/api/documents/{uuid}{query}"))["content"]
            for path, uuid in self.paths(query).items()
            if not path.endswith("/")
        }


def ok(response, status=200):
    assert response.status_code == status, response.content
    return response.json()


def refused(response, status):
    """Checks the pages contract's error body, and returns its message."""
    body = ok(response, status)
    assert set(body) == {"error", "message"}
    return body["message"]


def declined(response, status):
    """Checks the projects and lists contracts' error body, and returns its text."""
    body = ok(response, status)
    assert "message" not in body
    return body["error"]


def count_queries(call):
    with CaptureQueriesContext(connection) as queries:
        assert call().status_code < 300
    return len(queries)


def at_once(*calls):
    """Runs each call in a thread of its own, all released together. Needs `transactional_db`."""
    barrier = Barrier(len(calls))

    def run(call):
        try:
            barrier.wait()
            return call()
        finally:
            connection.close()

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(run, calls))
