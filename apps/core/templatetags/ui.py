"""Tags that every template has."""

import json
from datetime import datetime
from functools import cache, lru_cache
from typing import Any

from django import template
from django.conf import settings
from django.template.base import Parser, TextNode, Token
from django.templatetags.static import static
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html, format_html_join
from django.utils.timesince import timesince

register = template.Library()


@cache
def _manifest() -> dict[str, Any]:
    return json.loads((settings.ASSETS_DIR / "manifest.json").read_bytes())


@register.simple_tag
@lru_cache
def asset(name: str) -> str:
    """The URL of a built file, whose name carries a hash of its content."""
    return static(_manifest()["files"][name])


@lru_cache
def asset_text(name: str) -> str:
    return (settings.ASSETS_DIR / _manifest()["files"][name]).read_text(encoding="utf-8")


@register.tag
def icon(parser: Parser, token: Token) -> TextNode:
    """A Lucide icon, by its literal name. The front-end build finds these and puts them in the sprite."""
    name = token.split_contents()[1].strip('"')
    drawing = '<svg class="icon" aria-hidden="true"><use href="{}#{}"/></svg>'
    return TextNode(format_html(drawing, asset("icons.svg"), name))


@register.simple_tag
@lru_cache
def script(name: str) -> str:
    """An entry point. The chunks that it imports are named too, so that they all load at once."""
    chunks = ((static(chunk),) for chunk in _manifest()["imports"][name])
    preloads = format_html_join("", '<link rel="modulepreload" href="{}">', chunks)
    return format_html('<script type="module" src="{}"></script>{}', asset(f"{name}.js"), preloads)


@register.simple_tag(takes_context=True)
def leads_to(context: dict[str, Any], url_name: str, *alike: str) -> str:
    """A link's attributes. It is marked if the screen being drawn is that one, or one of those `alike`."""
    return _link(url_name, is_current=context["request"].resolver_match.url_name in (url_name, *alike))


@lru_cache
def _link(url_name: str, *, is_current: bool) -> str:
    return format_html('href="{}" aria-current="page"' if is_current else 'href="{}"', reverse(url_name))


@register.filter
def ago(moment: datetime) -> str:
    recent = (timezone.now() - moment).total_seconds() < 60
    words = "just now" if recent else f"{timesince(moment, depth=1)} ago"
    return format_html(
        '<time datetime="{}" title="{} UTC">{}</time>', moment.isoformat(), f"{moment:%Y-%m-%d %H:%M}", words
    )


@register.filter
def local_time(moment: datetime) -> str:
    """In UTC, until the browser puts it in the reader's own zone."""
    return format_html(
        '<time datetime="{}" data-local>{} UTC</time>', moment.isoformat(), f"{moment:%Y-%m-%d %H:%M}"
    )


@register.filter
def counted(count: int, noun: str = "") -> str:
    return f"{count:,} {noun}{'s' * (abs(count) != 1)}" if noun else f"{count:,}"
