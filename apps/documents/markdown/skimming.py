"""A document's words, headings and links for the search index. It is many times quicker than parsing."""

import re
from dataclasses import dataclass, field

# Each starts with a fixed character, which the regular expression engine can skip ahead to.
_FENCE = re.compile(r"\n {0,3}(?:```|~~~).*")
_HEADING = re.compile(r"\n(?: {0,3}#{1,6}[ \t]+(.+)|(?:={3,}|-{3,})[ \t]*(?=\n|$))")
_LINK = re.compile(
    r"\[(?:\[([^\[\]|\n]{1,500}?)(?:\\?\|([^\[\]\n]{0,500}))?\]\]"
    r"|([^\[\]]{0,500})\]\((?:<([^<>\n]{0,2000})>|([^\s()]{0,2000}+))[^()\n]{0,300}\)"
    r"|(?<=\n\[)[^\[\]\n^]{1,200}\]:[ \t]*(\S+))"
)
_TAG = re.compile(r"<(?:/?[a-z][^<>]{0,500}>|!--)")
_LINE_MARK = re.compile(r"\n[#>]+ ")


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

    for number, part in enumerate(_FENCE.split(f"\n{markdown}")):
        if number % 2 == 0:  # The others are code.
            part = _TAG.sub("", _LINK.sub(label, part.replace("![", "["))).replace("*", "").replace("`", "")
            for found in _HEADING.finditer(part):
                start = found.start() if found[1] else part.rfind("\n", 0, found.start())
                if heading := (found[1] or part[max(start, 0) : found.start()]).strip():
                    if not (number or skimmed.headings):
                        skimmed.opens_with_heading = not part[:start].strip()
                    skimmed.headings.append(heading)
            part = _LINE_MARK.sub("\n", part)
        parts.append(part)
    skimmed.text = "".join(parts).strip()
    return skimmed
