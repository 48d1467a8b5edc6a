from apps.lists.models.lists import LONGEST_FOLDER_NAME, List, ListAttachment, ListFolder, TrashedColumn
from apps.lists.models.rows import CellsDecoder, Row, RowChange, RowDeletion, TrashedRow, row_title

__all__ = [
    "LONGEST_FOLDER_NAME",
    "CellsDecoder",
    "List",
    "ListAttachment",
    "ListFolder",
    "Row",
    "RowChange",
    "RowDeletion",
    "TrashedColumn",
    "TrashedRow",
    "row_title",
]
