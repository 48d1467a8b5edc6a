"""Pictures, files and videos as HTML."""

from html import escape

from apps.richtext.document import Node, number_attr, text_attr
from apps.richtext.html_tags import tag
from apps.richtext.links import safe_image, safe_link, video_player


def image(node: Node) -> str:
    source, alt = safe_image(text_attr(node, "src")), escape(text_attr(node, "alt"))
    width = node["type"] == "image" and number_attr(node, "width", 0, 0, 10_000)
    size = f' width="{width}"' if width else ""
    return f'<img src="{escape(source)}" alt="{alt}"{size} loading="lazy">' if source else alt


def image_block(node: Node) -> str:
    width = number_attr(node, "width", 0, 0, 10_000)
    return _figure(node, image(node), style=width and f"width: {width}px")


def _figure(node: Node, html: str, **attributes: object) -> str:
    caption = escape(text_attr(node, "caption"))
    return tag(
        "figure", html + (caption and tag("figcaption", caption)), data_type=node["type"], **attributes
    )


def video(node: Node) -> str:
    """A link, in whose place a click puts the player. Until then, its host hears nothing of the reader."""
    source = safe_link(text_attr(node, "src"))
    player = video_player(source)
    label = f"Play on {'Vimeo' if 'vimeo.com/video' in player else 'YouTube'}" if player else source
    link = tag("a", escape(label), href=source, data_player=player, rel="noopener noreferrer nofollow")
    return _figure(node, link)


def file_block(node: Node) -> str:
    size, url = number_attr(node, "filesize", 0, 0, 2**60), safe_link(text_attr(node, "url"))
    html = tag(
        "a", escape(text_attr(node, "filename") or "File"), href=url, rel="noopener noreferrer nofollow"
    )
    html += tag("small", _file_size(size)) if size else ""
    if url and (medium := text_attr(node, "filetype").partition("/")[0]) in ("audio", "video"):
        html += tag(medium, "", src=url, controls="controls", preload="metadata")
    return tag("div", html, data_type="fileBlock")


def _file_size(size: int) -> str:
    power = min((size.bit_length() - 1) // 10, 3)
    return f"{round(size / 1024**power, 1):g} {('bytes', 'KB', 'MB', 'GB')[power]}"
