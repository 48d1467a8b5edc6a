"""A document's words, headings and links for the search index. It is many times quicker than parsing."""

import re
from dataclasses import dataclass, field

_FENCE = re.compile(r"^ {0,3}(?:```|~~~).*$", re.MULTILINE)
_HEADING = re.compile(r"^ {0,3}#{1,6}[ \t]+(.+)$|^(\S.{0,200})\n(?:={3,}|-{3,})[ \t]*$", re.MULTILINE)
_LINK = re.compile(
    r"!?\[\[([^\[\]|\n]{1,500}?)(?:\\?\|([^\[\]\n]{0,500}))?\]\]"
    r"|!?\[([^\[\]]{0,500})\]\((?:<([^<>\n]{0,2000})>|([^\s()]{0,2000}))[^()\n]{0,300}\)"
    r"|^\[[^\[\]\n^]{1,200}\]:[ \t]*(\S+)",
    re.MULTILINE,
)
_MARKUP = re.compile(r"</?[a-z][^<>]{0,500}>|<!--|-->|^[#>]+ |[*`]+|\{:[^{}\n]{0,100}\}", re.MULTILINE)


@dataclass
class Skimmed:
    text: str
    headings: list[str] = field(default_factory=list)
    links: list[str] = field(default_factory=list)
    opens_with_heading: bool = False


def skim(markdown: str) -> Skimmed:
    skimmed, parts = Skimmed(""), []

    def label(link: re.Match[str]) -> str:
        skimmed.links.append((link[1] or link[4] or link[5] or link[6] or "").strip())
        return link[2] or link[1] or link[3] or ""

    for number, part in enumerate(_FENCE.split(markdown)):
        if number % 2 == 0:  # The others are code.
            part = _LINK.sub(label, part)
            for heading in _HEADING.finditer(part):
                if not (number or skimmed.headings):
                    skimmed.opens_with_heading = not _MARKUP.sub("", part[: heading.start()]).strip()
                skimmed.headings.append(_MARKUP.sub("", heading[1] or heading[2]))
            part = _MARKUP.sub("", part)
        parts.append(part)
    skimmed.text = "".join(parts).strip()
    return skimmed
