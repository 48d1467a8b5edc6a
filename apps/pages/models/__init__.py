from apps.pages.models.around import Favorite, PageAttachment, PageTag, RecentView, Tag
from apps.pages.models.page import UNTITLED, Inheritance, Page, PageRevision, PageVersion, PageWear
from apps.pages.models.shared import SharedEntry, SharedText

__all__ = [
    "UNTITLED",
    "Favorite",
    "Inheritance",
    "Page",
    "PageAttachment",
    "PageRevision",
    "PageTag",
    "PageVersion",
    "PageWear",
    "RecentView",
    "SharedEntry",
    "SharedText",
    "Tag",
]
