"""Converts between TipTap documents and Markdown."""

from apps.richtext.markdown.read import from_markdown
from apps.richtext.markdown.reconcile import reconcile
from apps.richtext.markdown.write import to_markdown

__all__ = ["from_markdown", "reconcile", "to_markdown"]
