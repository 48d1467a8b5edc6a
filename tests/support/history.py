"""A page and a document behind one face, so that a test of history runs on both. A text is lines."""

import random
import string
from datetime import timedelta

import time_machine
from django.utils import timezone

from apps.documents.tasks import tidy_projects
from apps.pages.tasks import thin_history
from tests.support.documents import doc, lines
from tests.support.people import ok


def words(chance, characters):
    """At least that many characters, in words that hardly ever repeat."""
    made = []
    while characters >= 0:
        made.append("".join(chance.choices(string.ascii_lowercase, k=chance.randint(5, 9))))
        characters -= len(made[-1]) + 1
    return made


def prose(seed, characters):
    return " ".join(words(random.Random(seed), characters))


def later(**span):
    return time_machine.travel(timezone.now() + timedelta(**span))


def thin():
    thin_history.delay()
    tidy_projects.delay()


def thin_for_good():
    for days in (2, 8, 91):
        with later(days=days):
            thin()


class Text:
    def has(self, passage):
        """Whether one version has all of it."""
        return any(passage in version for version in self.versions().values())


class PageText(Text):
    def __init__(self, owner, text=""):
        self.owner, self.id = owner, owner.page("Page", content=self.content(text))
        self.url, self.screen = f"/api/pages/{self.id}", f"/page/{self.id}/history"

    @staticmethod
    def content(text):
        return doc(*(line or {"type": "paragraph"} for line in text.split("\n")))

    def save(self, text, by=None):
        ok((by or self.owner).patch(self.url, {"content": self.content(text)}))

    def versions(self):
        """By id, newest first. They are read with a key, which outlasts a login."""
        found, cursor = {}, ""
        while cursor is not None:
            reply = ok(self.owner.key.get(f"{self.url}/versions?cursor={cursor}"))
            found |= {each["id"]: "\n".join(lines(each["content"])) for each in reply["versions"]}
            cursor = reply["nextCursor"]
        return found

    def restore(self, version):
        page = ok(self.owner.key.post(f"{self.url}/versions/{version}/restore"))["page"]
        return "\n".join(lines(page["content"]))


class DocumentText(Text):
    """It is saved as its editor does."""

    def __init__(self, owner, text=""):
        self.owner, self.project = owner, owner.project(prose(random.random(), 20))
        self.id = self.project.document("Chapter", text)["id"]
        self.url = f"/api/documents/{self.id}"
        self.screen = f"/project/{self.project.id}/document/{self.id}/history"

    def save(self, text, by=None, draft=""):
        ok((by or self.owner).patch(f"{self.url}?version={draft}", {"content": text, "autosave": True}))

    def versions(self, draft=""):
        """Without the current text."""
        ids, url = [], f"{self.url}/revisions"
        while more := ok(self.owner.key.get(f"{url}?version={draft}&before={ids[-1] if ids else ''}"))[
            "revisions"
        ]:
            ids += [row["id"] for row in more]
        return {each: ok(self.owner.key.get(f"{url}/{each}?version={draft}"))["content"] for each in ids[1:]}

    def restore(self, version):
        return ok(self.owner.key.post(f"{self.url}/revisions/{version}/restore"))["content"]


ROOMS = [PageText, DocumentText]
