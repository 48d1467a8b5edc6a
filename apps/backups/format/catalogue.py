"""Every table in a person's backup, and every model that is left out. docs/backups.md says how to add one.

Released files must go on restoring, so names never change. A table comes after those that it refers to.
"""

from functools import partial

from django.db.models import Exists, F, Func, OuterRef, Q, Subquery

from apps.attachments.models import Attachment, PersonalLink
from apps.backups.format import rules, values
from apps.backups.format.columns import (
    Author,
    Column,
    Counter,
    Id,
    Label,
    LabelRef,
    Me,
    Mention,
    ParentFolder,
    Ref,
    Secret,
    Value,
    matching,
)
from apps.backups.format.table import Room, Scope, Table
from apps.comments.models import Comment, Thread
from apps.core.names import clean_name
from apps.documents.models import Asset, Document, Revision
from apps.folders.models import Folder
from apps.history.models import Cause
from apps.lists.models import LONGEST_FOLDER_NAME, List, ListFolder, Row
from apps.lists.services.lists import clean_title
from apps.notifications.models import Notification
from apps.pages.models import Favorite, Page, PageAttachment, PageTag, PageVersion, RecentView, Share, Tag
from apps.projects.models import Project, Tree, Version
from apps.workspaces.models import Workspace

#: Raise the second number when a release adds a table or a field, so that older ones say why they refuse.
VERSION = "2.0.0"

#: By app or by model, with the reason.
LEFT_OUT = {
    "accounts.User": "A restore leaves the login alone",
    "account": "Part of the login",
    "auth": "Operators grant permissions",
    "socialaccount": "Part of the login",
    "mfa": "Secret",
    "sessions": "Secret",
    "apikeys.ApiKey": "Secret",
    "projects.Invitation": "Secret",
    "workspaces.Invitation": "Secret",
    "workspaces.Membership": "A file cannot give access to anyone but the restorer",
    "projects.Member": "A file cannot give access to anyone but the restorer",
    "pages.PageRevision": "Only the base of merges under way",
    "pages.PageWear": "Only says when the next version is due",
    "pages.SharedText": "Derived from its page",
    "pages.SharedEntry": "Lasts seconds",
    "attachments.PersonalLink": "A restore derives it from the texts",
    "audit": "The operators' log",
    "mail": "Waits only to be sent",
    "schedule": "The server's own timetable",
    "filetasks": "Storage roots are not in a person's backup",
    "imports": "Jobs and their reports. What they made is backed up",
    "search": "Derived",
    "contenttypes": "Derived",
    "core.Event": "Lasts minutes",
    "admin": "The operators' log",
}

PLAIN, LINKED, AUTHOR = Value(), Value(links=True), Author()
#: Set by the table's `finish`, or by the database.
DERIVED = Column()
#: Means something only to a key, a login, an editor or a job on this instance. It takes its default.
LOCAL = Column()
RICH_TEXT, OBJECT = Value(values.rich_text, links=True), Value(values.json_object, links=True)
TIMES = {"created_at": PLAIN, "updated_at": PLAIN}
#: What the history policy notes on a version. It judges a restored one afresh.
NOTES = dict.fromkeys(["cause", "excerpt", "spent", "reviews", "size", "unshared"], LOCAL)
LISTED = ~Q(cause=Cause.PENDING)
OF_PAGE = {"id": Id(), "page_id": Ref("pages")}
MY_PAGE = {**OF_PAGE, "user_id": Me()}
TREE = LabelRef("projectTrees", "tree__project_id", "tree__version__number")
IN_VERSION = Q(tree__version__isnull=False)  # Any other tree is being imported or thrown away.
TREE_ORDER = ("tree__project_id", "tree__version__number")


def _tree_item(kind: str) -> dict[str, Column]:
    name = Value(partial(clean_name, what=kind))
    placed = {"tree_id": TREE, "uuid": Id("tree items"), "parent": ParentFolder(), "name": name}
    return {"id": DERIVED, **placed, "created_by_id": AUTHOR, **TIMES}


def _revision_label(at: str = "") -> tuple[str | Subquery, ...]:
    """Its document, its clock, and how many came before it with both the same."""
    uuid, clock = f"{at}document_uuid", f"{at}clock"
    earlier = Revision.objects.filter(
        document_uuid=OuterRef(uuid), clock=OuterRef(clock), id__lt=OuterRef(f"{at}id")
    )
    return uuid, clock, Subquery(earlier.values(count=Func(F("id"), function="COUNT")))


def _in_workspaces(scope: Scope) -> Q:
    return Q(workspace__in=scope.workspaces)


def _of_pages(scope: Scope) -> Q:
    return Q(page__workspace__in=scope.workspaces)


def _own_of_pages(scope: Scope) -> Q:
    return Q(_of_pages(scope), user=scope.user)


def _in_projects(scope: Scope) -> Q:
    return Q(project__in=scope.projects)


def _in_trees(scope: Scope) -> Q:
    return Q(tree__project__in=scope.projects)


def _held(scope: Scope) -> Q:
    links = (
        table.rows(scope).filter(table.only).values(attname)
        for table in TABLES.values()
        for attname, column in table.columns.items()
        if isinstance(column, Ref) and column.table == "attachments"
    )
    personal = PersonalLink.objects.filter(user=scope.user).values("attachment")
    return Q(*(Q(pk__in=ids) for ids in (*links, personal)), _connector=Q.OR)


# fmt: off
TABLES: dict[str, Table] = {table.name: table for table in (
    Table(
        "workspaces", Workspace, Room.PAGES, lambda scope: Q(pk__in=scope.workspaces),
        {"id": Id(), "name": PLAIN, "icon": PLAIN, **TIMES},
        remember=("created_at",), finish=rules.workspace, root=True,
    ),
    Table(
        "pages", Page, Room.PAGES, _in_workspaces,
        {
            "id": Id(), "workspace_id": Ref("workspaces"), "parent_id": Ref("pages"), "position": PLAIN,
            "title": PLAIN, "icon": PLAIN, "cover": Value(values.cover, links=True), "is_template": PLAIN,
            "created_by_id": AUTHOR, "updated_by_id": AUTHOR, **TIMES, "trashed_at": PLAIN,
            "trashed_with": PLAIN, "properties": OBJECT, "content": RICH_TEXT,
            "path": DERIVED, "depth": DERIVED, "revision": Counter(),
            "writer": LOCAL, "editor_id": LOCAL, "save_number": LOCAL,
        },
        remember=("workspace_id", "parent_id", "trashed_at", "trashed_with"), finish=rules.page, bulky=True,
    ),
    Table(
        "pageVersions", PageVersion, Room.PAGES, _of_pages,
        {
            **OF_PAGE, "automatic": PLAIN, "change_description": PLAIN, "created_by_id": AUTHOR,
            "created_at": PLAIN, "title": PLAIN, "content": RICH_TEXT, "digest": DERIVED, "writer": LOCAL,
            **NOTES,
        },
        only=LISTED, finish=rules.page_version, bulky=True,
    ),
    Table(
        "tags", Tag, Room.PAGES, _in_workspaces,
        {
            "id": Id(), "workspace_id": Ref("workspaces"), "name": Value(matching(r"(?s).+", "a name")),
            "color": Value(values.colour), "created_at": PLAIN,
        },
        remember=("workspace_id",),
    ),
    Table(
        "pageTags", PageTag, Room.PAGES, _of_pages,
        {**OF_PAGE, "tag_id": Ref("tags"), "created_at": PLAIN}, finish=rules.page_tag,
    ),
    Table("favorites", Favorite, Room.PAGES, _own_of_pages, {**MY_PAGE, "created_at": PLAIN}),
    Table("recentViews", RecentView, Room.PAGES, _own_of_pages, {**MY_PAGE, "viewed_at": PLAIN}),
    Table(  # These rows are never inserted. They say which of the links that are live may stay so.
        "publicShares", Share, Room.PAGES, _of_pages,
        {
            **OF_PAGE, "allow_editing": PLAIN, "expires_at": PLAIN, "created_by_id": AUTHOR,
            "created_at": PLAIN, "password_hash": Secret(name="hasPassword"), "token": LOCAL,
        },
        remember=("page_id", "allow_editing", "password_hash"),
    ),
    Table(
        "attachments", Attachment, Room.PAGES, _held,
        {
            "id": Id(), "filename": Value(matching(r"[^/\\\x00-\x1f]+", "a file's name")), "digest": PLAIN,
            "created_by_id": AUTHOR, "created_at": PLAIN, "size": DERIVED, "content_type": DERIVED,
            "surveyed": LOCAL,
        },
        finish=rules.attachment,
    ),
    Table(
        "pageAttachments", PageAttachment, Room.PAGES, _of_pages,
        {**OF_PAGE, "attachment_id": Ref("attachments")},
    ),
    Table(
        "commentThreads", Thread, Room.PAGES, _of_pages,
        {
            **OF_PAGE, "quote": PLAIN, "prefix": PLAIN, "suffix": PLAIN, "created_at": PLAIN,
            "resolved_at": PLAIN, "resolved_by_id": AUTHOR,
        },
        optional=True,
    ),
    Table(
        "comments", Comment, Room.PAGES, lambda scope: Q(thread__page__workspace__in=scope.workspaces),
        {
            "id": Id(), "thread_id": Ref("commentThreads"), "author_id": AUTHOR, "body": LINKED,
            "created_at": PLAIN, "edited_at": PLAIN,
        },
        optional=True,
    ),
    Table(
        "projects", Project, Room.PROJECTS, lambda scope: Q(pk__in=scope.projects),
        {
            "id": Id(), "name": Value(partial(clean_name, what="project", slashes=True)), "visibility": PLAIN,
            "last_version_number": Value(values.version_number), **TIMES,
            "owner_id": Me(), "clock": Counter(), "search_space": LOCAL,
        },
        remember=("name",), finish=rules.project, root=True,
    ),
    Table(
        "projectTrees", Tree, Room.PROJECTS, _in_projects,
        {"id": Label("project_id", "version__number"), "project_id": Ref("projects"), "created_at": PLAIN},
        only=Q(version__isnull=False), order=("project_id", "version__number"),
        remember=("project_id",), finish=rules.tree,
    ),
    Table(
        "projectVersions", Version, Room.PROJECTS, _in_projects,
        {
            "id": DERIVED, "project_id": Ref("projects"), "number": Value(values.version_number),
            "tree_id": LabelRef("projectTrees", "project_id", "number"), "lineage": Value(values.lineage),
            "tag": PLAIN, **TIMES,
        },
        order=("project_id", "number"), key=("project_id", "number"),
        remember=("project_id", "number", "tree_id"), finish=rules.version,
    ),
    Table(
        "projectFolders", Folder, Room.PROJECTS, _in_trees, _tree_item("folder"),
        only=IN_VERSION, order=(*TREE_ORDER, "uuid"), key=("tree_id", "uuid"),
        remember=("parent",), finish=rules.folder,
    ),
    Table(
        "documentRevisions", Revision, Room.PROJECTS, _in_projects,
        {
            "id": Label(*_revision_label()), "project_id": Ref("projects"), "document_uuid": Id("tree items"),
            "version_number": Value(values.version_number), "clock": Value(values.clock),
            "created_by_id": AUTHOR, "created_at": PLAIN, "format": PLAIN, "word_count": PLAIN,
            "metadata": OBJECT, "frontmatter": LINKED, "content": LINKED, "original": LINKED,
            "digest": DERIVED, "writer": LOCAL, "typing_since": LOCAL, "wear": LOCAL, **NOTES,
        },
        only=Q(Exists(Document.objects.filter(IN_VERSION, uuid=OuterRef("document_uuid"))), LISTED),
        remember=("document_uuid", "format", "word_count"), finish=rules.revision, bulky=True,
    ),
    Table(
        "documents", Document, Room.PROJECTS, _in_trees,
        {
            **_tree_item("document"), "text_id": LabelRef("documentRevisions", *_revision_label("text__")),
            "extension": Value(matching(r"(\.\w+)?", "an extension, like .markdown")),
            "former_names": Value(values.strings), "format": DERIVED, "word_count": DERIVED,
            "clock": Counter(),
        },
        only=IN_VERSION, order=(*TREE_ORDER, "uuid"), key=("tree_id", "uuid"), finish=rules.document,
    ),
    Table(
        "projectAssets", Asset, Room.PROJECTS, _in_trees,
        {
            "id": DERIVED, "tree_id": TREE, "path": Value(values.asset_path),
            "attachment_id": Ref("attachments"),
        },
        only=IN_VERSION, key=("tree_id", "path"),
    ),
    Table(
        "listFolders", ListFolder, Room.LISTS, lambda scope: Q(owner=scope.user),
        {
            "id": Id(), "owner_id": Me(), "parent_id": Ref("listFolders"), "created_at": PLAIN,
            "name": Value(partial(clean_name, what="Folder", longest=LONGEST_FOLDER_NAME, slashes=True)),
            "deleted_at": PLAIN,
        },
        remember=("parent_id", "deleted_at"), finish=rules.list_folder, root=True,
    ),
    Table(
        "lists", List, Room.LISTS, lambda scope: Q(owner=scope.user),
        {
            "id": Id(), "owner_id": Me(), "folder_id": Ref("listFolders"), "title": Value(clean_title),
            "description": LINKED, "fields": Value(values.list_columns, links=True), "grows": PLAIN,
            "view": Value(values.list_view, links=True), **TIMES, "trashed_at": PLAIN,
            "row_count": DERIVED, "revision": Counter(), "staged": LOCAL,
        },
        only=Q(staged=False), finish=rules.list_, root=True,
    ),
    Table(
        "listRows", Row, Room.LISTS, lambda scope: Q(list__owner=scope.user),
        {"id": Id(), "list_id": Ref("lists"), "position": PLAIN, "data": OBJECT},
        only=Q(list__staged=False), order=("list_id", "position", "id"), finish=rules.list_row,
    ),
    Table(
        "notifications", Notification, Room.INBOX, lambda scope: Q(user=scope.user),
        {
            "id": Id(), "user_id": Me(), "type": PLAIN, "title": PLAIN, "message": LINKED,
            "image_url": LINKED, "video_url": LINKED, "link_url": LINKED, "link_text": PLAIN,
            "page_id": Mention(), "metadata": OBJECT,
            "state": Value(values.inbox_state), "snoozed_until": PLAIN, "created_at": PLAIN, "read_at": PLAIN,
            "archived_at": PLAIN,
        },
        root=True,
    ),
)}
# fmt: on
