from apps.pages.models.around import PageAttachment, PageTag, Tag
from apps.pages.models.page import UNTITLED, Inheritance, Page, PageRevision, PageVersion, PageWear
from apps.pages.models.shared import SharedEntry, SharedText

__all__ = [
    "UNTITLED",
    "Inheritance",
    "Page",
    "PageAttachment",
    "PageRevision",
    "PageTag",
    "PageVersion",
    "PageWear",
    "SharedEntry",
    "SharedText",
    "Tag",
]
