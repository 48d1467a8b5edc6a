"""How text is coloured, aligned and laid out."""

import re

from apps.richtext.document import Node, text_attr

#: Names, not values, so that each theme has its own shade.
COLORS = ("gray", "brown", "orange", "yellow", "green", "blue", "purple", "pink", "red")
#: Without one, text starts at the side that its own direction starts at.
ALIGNMENTS = ("center", "right", "justify")

#: The blocks of Hebrew, Arabic, Syriac, Thaana and their neighbours.
RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]")


def color_of(mark: Node) -> str:
    color = text_attr(mark, "color")
    return color if color in COLORS else ""


def alignment_of(block: Node) -> str:
    alignment = text_attr(block, "textAlign")
    return alignment if alignment in ALIGNMENTS else ""
