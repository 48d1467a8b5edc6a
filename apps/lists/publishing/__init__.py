"""A view's public link. `sharing` decides what visitors may know, and the other modules ask only it."""

from apps.lists.publishing.embedding import shared_view_html, views_in_public
from apps.lists.publishing.kinds import ListLinks, ViewLinks

__all__ = ["ListLinks", "ViewLinks", "shared_view_html", "views_in_public"]
