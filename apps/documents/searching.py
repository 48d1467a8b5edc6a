"""Documents in the search index. A project's highest-numbered version is a scope."""

import posixpath
import re
from collections.abc import Iterable
from urllib.parse import unquote
from uuid import UUID

from django.db.models import OuterRef, QuerySet, Subquery

from apps.accounts.models import User
from apps.core.bulk import batched, in_batches
from apps.core.ids import parse_uuid
from apps.core.prepared import Prepared
from apps.documents.markdown.links import Links, name_key
from apps.documents.markdown.skimming import Skimmed, skim
from apps.documents.models import Document, Format
from apps.documents.outline import Leaf
from apps.folders.access import path_of
from apps.projects.access import joined_projects, version_of, visible_projects
from apps.projects.models import Project, Tree, Version
from apps.search import index
from apps.search.links import linking_to
from apps.search.sources import Source
from apps.search.terms import Item
from apps.things.addresses import address_in
from apps.things.kinds import Thing

_ELSEWHERE = re.compile(r"[a-z][a-z0-9+.-]*:|//", re.IGNORECASE)
_joined = Prepared(lambda user_id: joined_projects(user_id).order_by().values_list("pk", "search_space"))


def scope_of(project_id: UUID, space: int) -> str:
    return f"p{project_id.hex}{space}"


def searched_scope(version: Version) -> str | None:
    """None for an older version. One that is being built unseen has a scope of its own."""
    if version.pk is None:
        return scope_of(version.project_id, version.tree_id)
    projects = Project.objects.filter(pk=version.project_id).exclude(versions__number__gt=version.number)
    spaces = projects.values_list("search_space", flat=True)
    return next((scope_of(version.project_id, space) for space in spaces), None)


def relative_links(skimmed: Skimmed) -> list[str]:
    paths = (unquote(link.partition("#")[0]) for link in skimmed.links if not _ELSEWHERE.match(link))
    return [path for path in paths if path]


def _item(scope: str, document: Document) -> Item:
    text = document.text
    skimmed = skim(text.content) if text.format == Format.MARKDOWN else Skimmed(text.content)
    metadata = text.metadata if isinstance(text.metadata, dict) else {}
    title = [metadata["title"]] if isinstance(metadata.get("title"), str) else []
    links = {address for link in skimmed.links if (address := address_in(link))}
    links |= {f"name:{name_key(link)}" for link in relative_links(skimmed)}
    return Item(
        scope,
        str(document.uuid),
        document.name,
        f"{skimmed.text}\n{text.frontmatter.strip().strip('-')}",
        title + skimmed.headings[: skimmed.opens_with_heading],
        skimmed.headings,
        links,
    )


def index_documents(version: Version, documents: Iterable[Document]) -> None:
    if scope := searched_scope(version):
        index.put(_item(scope, document) for document in documents)


def forget_documents(version: Version, documents: QuerySet[Document]) -> None:
    if scope := searched_scope(version):
        index.remove(scope, map(str, documents.values_list("uuid", flat=True)))


def follow_highest(project: Project, former_tree: int) -> None:
    """After another version has become the highest. Only the texts in which the two differ are read."""
    highest = version_of(project, None)
    scope = searched_scope(highest) or ""
    documents = Document.objects.select_related("text").defer("text__original")
    before, now = (
        {uuid: rest for uuid, *rest in documents.filter(tree=tree).values_list("uuid", "name", "text")}
        for tree in (former_tree, highest.tree_id)
    )
    index.remove(scope, map(str, before.keys() - now.keys()))
    for some in batched(uuid for uuid in now if now[uuid] != before.get(uuid)):
        index.put(_item(scope, each) for each in documents.filter(tree=highest.tree_id, uuid__in=some))


def latest_documents(projects: QuerySet[Project]) -> QuerySet[Document]:
    latest = Version.objects.filter(project=OuterRef("pk")).order_by("-number").values("tree")[:1]
    return Document.objects.filter(tree__in=projects.order_by().annotate(top=Subquery(latest)).values("top"))


class DocumentSource(Source):
    type, letter, order, has_links = "document", "p", 2, True

    def scopes(self, actor: User, workspace_id: str | None = None) -> list[str]:
        return [scope_of(*row) for row in _joined(actor.pk)]

    def all_scopes(self) -> Iterable[str]:
        yield from (scope_of(*row) for row in Project.objects.values_list("pk", "search_space"))
        staged = Tree.objects.filter(version=None, trashed=None)
        yield from (scope_of(*row) for row in staged.values_list("project", "pk"))

    def items(self, scope: str) -> Iterable[Item]:
        project_id, space = UUID(scope[1:33]), int(scope[33:])
        current = Project.objects.filter(pk=project_id, search_space=space)
        documents = latest_documents(current) if current.exists() else Document.objects.filter(tree=space)
        return (
            _item(scope, each)
            for each in in_batches(documents.select_related("text").defer("text__original"))
        )

    def linking_by_name(self, actor: User, key: str) -> list[tuple[str, Thing]]:
        """The index knows who uses one of its names. Which document such a link means depends on the tree."""
        documents = latest_documents(visible_projects(actor)).select_related("tree__project")
        if not (target := documents.filter(uuid=parse_uuid(key)).first()):
            return []
        scopes = [scope_of(target.tree.project_id, target.tree.project.search_space)]
        names = {name_key(name) for name in (target.name, *target.former_names)}
        things = {thing.id: thing for name in names for _, thing in linking_to(actor, f"name:{name}", scopes)}
        links, found = Links(target.tree_id), []
        for each in Document.objects.filter(tree=target.tree_id, uuid__in=things).exclude(pk=target.pk):
            folder = posixpath.dirname(path_of(each))
            written = [link for link in relative_links(skim(each.text.content)) if name_key(link) in names]
            ends = (links.find(link, folder) for link in written)
            if any(isinstance(end, Leaf) and end.uuid == target.uuid for end in ends):
                found.append((self.type, things[str(each.uuid)]))
        return found
