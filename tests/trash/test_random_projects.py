"""Random work in a project, against a model made of dicts."""

import copy
import io
import random
from dataclasses import dataclass, field
from itertools import count

import pytest
from django.core.management import call_command

from apps.documents.access import history_of
from apps.documents.models import Document, Revision
from apps.folders.access import folder_paths
from apps.projects.models import Tree, Version
from tests.support.people import ok
from tests.support.trash import empty_trash


@dataclass(eq=False)
class Node:
    #: The same in every draft.
    id: int
    name: str
    #: A document's texts, newest first. None for a folder.
    texts: list | None = None
    children: list = field(default_factory=list)

    def walk(self, above=()):
        for child in self.children:
            yield (*above, self), child
            yield from child.walk((*above, self))

    def child(self, name, is_folder):
        return next(
            (each for each in self.children if (each.name, each.texts is None) == (name, is_folder)), None
        )


def path_of(above, node):
    return "".join(f"{each.name}/" for each in above[1:]) + node.name + "/" * (node.texts is None)


class Game:
    def __init__(self, owner, seed):
        self.owner, self.project, self.random = owner, owner.project(), random.Random(seed)
        self.ids, self.numbers = count(1), count(2)
        self.drafts, self.trash = {1: Node(0, "")}, {}

    def play(self):
        self.number = self.random.choice(sorted(self.drafts))
        self.top, self.query = self.drafts[self.number], f"?version={self.number}"
        moves = [self.create] * 5 + [self.edit, self.delete, self.restore] * 3
        self.random.choice([*moves, self.purge, self.branch, self.delete_draft])()

    def pick(self, wanted=lambda node: True):
        found = [(above, node) for above, node in self.top.walk() if wanted(node)]
        return self.random.choice(found) if found else (None, None)

    def create(self):
        above, parent = self.pick(lambda node: node.texts is None)
        if not parent or self.random.random() < 0.3:
            above, parent = None, self.top
        name, kind = self.random.choice("ab"), self.random.choice(["folder", "document"])
        node = Node(next(self.ids), name, None if kind == "folder" else [f"text {next(self.ids)}"])
        fields = {"content": node.texts[0]} if node.texts else {}
        folder = self.project.paths(self.query)[path_of(above, parent)] if above else None
        made = self.project.create(kind, name, self.query, folder_id=folder, **fields)
        assert made.status_code == (409 if parent.child(name, kind == "folder") else 201)
        if made.status_code == 201:
            parent.children.append(node)

    def url_of(self, above, node):
        uuid = self.project.paths(self.query)[path_of(above, node)]
        if node.texts:
            return f"/api/documents/{uuid}{self.query}"
        return f"{self.project.url}/versions/{self.number}/folders/{uuid}"

    def edit(self):
        above, node = self.pick(lambda node: node.texts)
        if node:
            node.texts.insert(0, f"text {next(self.ids)}")
            ok(self.owner.patch(self.url_of(above, node), {"content": node.texts[0]}))

    def delete(self):
        above, node = self.pick()
        if node:
            then = [Node(each.id, each.name) for each in above]
            self.trash[self.owner.delete(self.url_of(above, node))["X-Trash-Id"]] = (self.number, then, node)
            above[-1].children.remove(node)

    def branch(self):
        number = next(self.numbers)
        assert self.project.branch(self.number) == number
        self.drafts[number] = copy.deepcopy(self.top)

    def delete_draft(self):
        if len(self.drafts) > 1:
            item = self.owner.delete(f"{self.project.url}/versions/{self.number}")["X-Trash-Id"]
            self.trash[item] = (self.number, None, self.drafts.pop(self.number))

    def purge(self):
        if self.trash:
            del self.trash[item := self.random.choice(list(self.trash))]
            ok(self.owner.delete(f"/api/trash/{item}"))

    def restore(self):
        if not self.trash:
            return
        number, above, node = self.trash.pop(item := self.random.choice(list(self.trash)))
        ok(self.owner.post(f"/api/trash/{item}/restore"))
        if above is None:
            self.drafts[number] = node
            return
        if number not in self.drafts:
            self.part_from_copies(node)
        parent = self.nearest(self.drafts.get(number) or self.drafts[max(self.drafts)], above)
        names = [node.name, f"{node.name} (restored)", *(f"{node.name} (restored {n})" for n in range(2, 99))]
        node.name = next(name for name in names if not parent.child(name, node.texts is None))
        parent.children.append(node)

    def part_from_copies(self, node):
        tops = [*self.drafts.values(), *(Node(0, "", children=[each]) for _, _, each in self.trash.values())]
        taken = {each.id for top in tops for _, each in top.walk()}
        for each in (node, *(below for _, below in node.walk())):
            each.id = next(self.ids) if each.id in taken else each.id

    def nearest(self, top, above):
        by_id = {0: top} | {node.id: node for _, node in top.walk()}
        last = max(place for place, each in enumerate(above) if each.id in by_id)
        parent = by_id[above[last].id]
        for each in above[last + 1 :]:
            if not parent.child(each.name, True):
                break
            parent = parent.child(each.name, True)
        return parent

    def check(self):
        assert {version.number: stored(version) for version in Version.objects.all()} == {
            number: {path_of(above, node): node.texts for above, node in top.walk()}
            for number, top in self.drafts.items()
        }


def stored(version):
    paths = folder_paths(version.tree_id)
    return {path: None for path in paths.values() if path} | {
        paths[each.parent] + each.name: [text.content for text in history_of(version, each)]
        for each in Document.objects.filter(tree=version.tree_id)
    }


@pytest.mark.parametrize("seed", range(3))
def test_nothing_is_lost_until_it_is_purged_and_nothing_is_left_afterwards(owner, seed):
    game = Game(owner, seed)
    for _ in range(70):
        game.play()
        game.check()
    assert [item["id"] for item in ok(owner.get("/api/trash"))["items"]] == list(game.trash)[::-1]
    call_command("verify", stdout=io.StringIO())
    assert empty_trash(owner) == len(game.trash)
    game.check()
    assert Tree.objects.count() == len(game.drafts)
    assert not Revision.objects.exclude(document_uuid__in=Document.objects.values("uuid")).exists()
