from django.db.models import Q

from apps.backups.format.columns import (
    AUTHOR,
    DERIVED,
    LOCAL,
    NOTES,
    OBJECT,
    PLAIN,
    TIMES,
    Counter,
    Id,
    Ref,
    Value,
    matching,
)
from apps.backups.format.remedies import AS_TEXT, OMITTED, RESET, instead
from apps.backups.format.table import Table
from apps.backups.restoring.plan import OldFormat
from apps.history.models import Cause
from apps.pages.backup import legacy, rules, scopes
from apps.pages.backup.restoring import PageRestorer
from apps.pages.models import Page, PageAttachment, PageTag, PageVersion, Tag
from apps.things.backup import implied_restrictions
from apps.workspaces.backup import anchors

anchors.append(scopes.has_staying_pages)
implied_restrictions.append(scopes.restricted_from_outside)

LEFT_OUT = {
    "pages.Inheritance": "Derived from the tree",
    "pages.PageRevision": "Only the base of merges under way",
    "pages.PageWear": "Only says when the next version is due",
    "pages.SharedText": "Derived from its page",
    "pages.SharedEntry": "Lasts seconds",
}
RESTORER = PageRestorer
OLD_FORMATS = {
    legacy.VERSION: OldFormat(
        legacy.REQUIRED,
        replaces=(*legacy.NAMES, "attachments"),
        source=lambda upload, warnings: legacy.Legacy(upload, warnings).rows,
    )
}

RICH_TEXT = Value(rules.rich_text, links=True)
OF_PAGE = {"id": Id(), "page_id": Ref("pages")}

# fmt: off
TABLES = [
    Table(
        "pages", Page,
        {
            "id": Id(), "workspace_id": Ref("workspaces"), "parent_id": Ref("pages"), "position": PLAIN,
            "row_list_id": Ref("lists"), "row_address": PLAIN,
            "title": PLAIN, "icon": PLAIN, "cover": Value(rules.cover, links=True), "is_template": PLAIN,
            "created_by_id": AUTHOR, "updated_by_id": AUTHOR, **TIMES, "trashed_at": PLAIN,
            "trashed_with": PLAIN, "properties": OBJECT, "full_width": PLAIN,
            "content": rules.PageText(rules.rich_text, links=True),
            "path": DERIVED, "depth": DERIVED, "revision": Counter(),
            "writer": LOCAL, "editor_id": LOCAL, "save_number": LOCAL,
        },
        within=scopes.pages, rewrite=scopes.naming_only_each_other, root=True,
        address="/page/", linked_as='/pages/|"(?:page|view)Id": ?"',
        remember=("workspace_id", "parent_id", "trashed_at", "trashed_with"), finish=rules.page,
        remedies={
            "cover": OMITTED, "icon": OMITTED, "position": RESET, "is_template": RESET, "title": AS_TEXT,
            "full_width": RESET,
        },
        required=True, locked=True, bulky=True,
    ),
    Table(
        "pageVersions", PageVersion,
        {
            **OF_PAGE, "automatic": PLAIN, "change_description": PLAIN, "created_by_id": AUTHOR,
            "created_at": PLAIN, "title": PLAIN, "content": RICH_TEXT, "digest": DERIVED, "writer": LOCAL,
            **NOTES,
        },
        only=~Q(cause=Cause.PENDING), finish=rules.page_version,
        remedies={
            "title": AS_TEXT, "change_description": AS_TEXT,
            "automatic": instead(False, "The version will not be thinned"),
        },
        required=True, bulky=True,
    ),
    Table(
        "tags", Tag,
        {
            "id": Id(), "workspace_id": Ref("workspaces"), "name": Value(matching(r"(?s).+", "a name")),
            "color": Value(rules.colour), "created_at": PLAIN,
        },
        within=scopes.tags, root=True, linked_as="/tag/", remember=("workspace_id", "name"), finish=rules.tag,
        remedies={"color": RESET, "name": AS_TEXT}, required=True,
    ),
    Table(
        "pageTags", PageTag, {**OF_PAGE, "tag_id": Ref("tags"), "created_at": PLAIN},
        finish=rules.page_tag, required=True,
    ),
    Table(
        "pageAttachments", PageAttachment, {**OF_PAGE, "attachment_id": Ref("attachments")},
        finish=rules.page_attachment, required=True,
    ),
]
# fmt: on
