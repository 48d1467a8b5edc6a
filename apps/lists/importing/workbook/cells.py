"""A workbook's shared parts, and the text of a cell."""

from datetime import time, timedelta
from functools import lru_cache, partial
from xml.etree.ElementTree import Element

from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_ISO8601, to_excel
from openpyxl.utils.escape import unescape

from apps.core.errors import Invalid
from apps.lists.importing.workbook.formats import BUILT_IN, NumberFormat, written
from apps.lists.importing.workbook.package import Package, relationship_id

#: Excel allows a workbook about 250.
FORMATS_KEPT = 1000
NOT_A_WORKBOOK = "The file is not an xlsx workbook. Save it as xlsx or CSV"


class Book:
    def __init__(self, package: Package) -> None:
        self.package, self.epoch = package, WINDOWS_EPOCH
        main = package.main_part()
        if main not in package or main.endswith(".bin"):
            raise Invalid(NOT_A_WORKBOOK)
        #: Each one's part, by its name. The hidden come last.
        self.sheets = self._read_sheets(main)
        if not self.sheets:
            raise Invalid(NOT_A_WORKBOOK)
        strings = package.related(main, "sharedStrings") or ""
        self._strings = (
            [_string(item) for item in package.elements(strings, "si")] if strings in package else []
        )
        styles = package.related(main, "styles") or ""
        self._styles = self._read_styles(styles) if styles in package else {}
        self._format = lru_cache(FORMATS_KEPT)(partial(NumberFormat, epoch=self.epoch))

    def _read_sheets(self, main: str) -> dict[str, str]:
        parts, found = self.package.relationships(main), []
        for element in self.package.elements(main, "sheet", "workbookPr"):
            if element.get("date1904") in ("1", "true"):
                self.epoch = MAC_EPOCH
            if (part := parts.get(relationship_id(element))) and part.kind == "worksheet":
                found.append(
                    (element.get("state", "visible") != "visible", element.get("name", ""), part.target)
                )
        return {name: part for _, name, part in sorted(found, key=lambda sheet: sheet[0])}

    def _read_styles(self, part: str) -> dict[str, str]:
        """The format of each, by the number that a cell names it with."""
        sources, used = dict(BUILT_IN), []
        for element in self.package.elements(part, "numFmts", "cellXfs"):
            if element.tag == "numFmts":
                sources |= {int(each.get("numFmtId", 0)): each.get("formatCode", "") for each in element}
            else:
                used = [int(each.get("numFmtId", 0)) for each in element.iterfind("xf")]
        return {str(index): sources.get(number, "General") for index, number in enumerate(used)}

    def format_of(self, cell: Element) -> NumberFormat:
        return self._format(self._styles.get(cell.get("s", "0"), "General"))

    def text_of(self, cell: Element, style: NumberFormat) -> str:
        kind, value = cell.get("t", "n"), cell.findtext("v")
        if kind == "inlineStr" and (inline := cell.find("is")) is not None:
            return style.text(_string(inline))
        if not value:
            return ""
        match kind:
            case "n":
                return style.number(int(value) if value.lstrip("-").isdecimal() else float(value))
            case "s":
                return style.text(self._strings[int(value)])
            case "b":
                return "true" if value in ("1", "true") else "false"
            case "d":
                return self._moment(value, style)
            case "str":
                return style.text(_unescaped(value))
        return value

    def _moment(self, value: str, style: NumberFormat) -> str:
        """Strict Open XML spells its dates out."""
        if (moment := from_ISO8601(value)) is None:
            return value
        if isinstance(moment, time | timedelta) or style.sections[0].moment not in ("time", "duration"):
            return written(moment)
        return style.number(to_excel(moment, self.epoch))


def _string(item: Element) -> str:
    """Its runs of text, without the readings that Japanese has above them."""
    runs = (child.text if child.tag == "t" else child.findtext("t") for child in item if child.tag != "rPh")
    return _unescaped("".join(filter(None, runs)))


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    paired = unescape(text).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return paired.replace("\r\n", "\n").replace("\0", "")
