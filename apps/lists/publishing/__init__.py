"""A view's public link. `sharing` decides what visitors may know, and the other modules ask only it."""

from apps.lists.publishing.kinds import ListLinks, ViewLinks
from apps.lists.publishing.screens import shared_view_html

__all__ = ["ListLinks", "ViewLinks", "shared_view_html"]
