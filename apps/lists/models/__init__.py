from apps.lists.models.lists import LONGEST_FOLDER_NAME, List, ListAttachment, ListFolder, TrashedColumn
from apps.lists.models.rows import CellsDecoder, Row, RowChange, RowDeletion, TrashedRow, row_title
from apps.lists.models.views import RowRemoval, View

__all__ = [
    "LONGEST_FOLDER_NAME",
    "CellsDecoder",
    "List",
    "ListAttachment",
    "ListFolder",
    "Row",
    "RowChange",
    "RowDeletion",
    "RowRemoval",
    "TrashedColumn",
    "TrashedRow",
    "View",
    "row_title",
]
