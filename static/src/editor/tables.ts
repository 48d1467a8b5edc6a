/** A table's menu: adding, moving, sorting and deleting its rows and columns. */
import type { Command, Editor } from "@tiptap/core";
import type { Node } from "@tiptap/pm/model";
import { Selection, type Transaction } from "@tiptap/pm/state";
import {
  isInTable,
  moveTableColumn,
  moveTableRow,
  rowIsHeader,
  selectedRect,
  TableMap,
  type TableRect,
} from "@tiptap/pm/tables";
import { DIVIDER, type Entry } from "../lib/menu";
import { nodeFrom, plainText } from "./structure";

const collator = new Intl.Collator(undefined, { numeric: true });

/** Reads `-5`, `$1,200.50`, `1.200,50 €` and `12%`. Anything else is NaN. */
function numberIn(text: string): number {
  const bare = text.replace(/[\s%\p{Sc}]/gu, "").replace("−", "-");
  if (/^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(bare)) return Number(bare.replaceAll(",", ""));
  if (/^[-+]?[\d.]+,\d+$/.test(bare)) return Number(bare.replaceAll(".", "").replace(",", "."));
  return /^[-+]?[\d.]+$/.test(bare) ? Number(bare) : Number.NaN;
}

/** Numbers come before words. */
function compare(a: string, b: string): number {
  const [x, y] = [numberIn(a), numberIn(b)];
  if (Number.isNaN(x) && Number.isNaN(y)) return collator.compare(a, b);
  return Number(Number.isNaN(x)) - Number(Number.isNaN(y)) || x - y;
}

function headerRows({ map, table }: TableRect): number {
  let count = 0;
  while (count < map.height && rowIsHeader(map, table, count)) count++;
  return count;
}

function putCaret(tr: Transaction, tableStart: number, row: number, column: number): void {
  const map = TableMap.get(tr.doc.resolve(tableStart).parent);
  tr.setSelection(Selection.near(tr.doc.resolve(tableStart + map.map[row * map.width + column] + 1)));
}

const sortRows =
  (direction: -1 | 1): Command =>
  ({ state, tr, dispatch }) => {
    const rect = selectedRect(state);
    const { table, tableStart, map, top, left } = rect;
    const skipped = headerRows(rect);
    const body = table.children.slice(skipped);
    const cellIn = (index: number) => nodeFrom(table, map.map[(skipped + index) * map.width + left]).node;
    const spanned = (row: Node) => row.children.reduce((sum, cell) => sum + cell.attrs.colspan, 0);
    const isMerged = (row: Node, index: number) =>
      spanned(row) < map.width || cellIn(index).attrs.colspan > 1;
    if (body.length < 2 || body.some(isMerged)) return false;
    if (!dispatch) return true;
    const keyed = body.map((row, index) => ({ row, text: plainText(cellIn(index)).trim() }));
    keyed.sort((a, b) => Number(!a.text) - Number(!b.text) || direction * compare(a.text, b.text));
    const rows = [...table.children.slice(0, skipped), ...keyed.map(({ row }) => row)];
    tr.replaceWith(tableStart, tableStart + table.content.size, rows);
    putCaret(tr, tableStart, top, left);
    return true;
  };

const moveRow =
  (direction: -1 | 1): Command =>
  ({ state, tr, dispatch }) => {
    const rect = selectedRect(state);
    const to = direction < 0 ? rect.top - 1 : rect.bottom;
    if (Math.min(to, rect.top) < headerRows(rect) || to >= rect.map.height) return false;
    if (!moveTableRow({ from: rect.top, to, select: false })(state, dispatch)) return false;
    putCaret(tr, rect.tableStart, to, rect.left);
    return true;
  };

const moveColumn =
  (direction: -1 | 1): Command =>
  ({ state, tr, dispatch }) => {
    const rect = selectedRect(state);
    const to = direction < 0 ? rect.left - 1 : rect.right;
    if (to < 0 || to >= rect.map.width) return false;
    if (!moveTableColumn({ from: rect.left, to, select: false })(state, dispatch)) return false;
    putCaret(tr, rect.tableStart, rect.top, to);
    return true;
  };

/** Only what can be done at the caret is offered. */
export function tableItems(editor: Editor): Entry[] {
  const entry = (look: { label: string; icon: string; danger?: boolean }, command: Command): Entry => {
    // Someone else may delete the table while the menu is open.
    const guarded: Command = (props) => isInTable(props.state) && command(props);
    const run = () => editor.chain().focus().command(guarded).run();
    return editor.can().command(guarded) && { ...look, run };
  };
  const groups = [
    [
      entry({ label: "Add a row above", icon: "arrow-up-to-line" }, (c) => c.commands.addRowBefore()),
      entry({ label: "Add a row below", icon: "arrow-down-to-line" }, (c) => c.commands.addRowAfter()),
      entry({ label: "Add a column to the left", icon: "arrow-left-to-line" }, (c) =>
        c.commands.addColumnBefore(),
      ),
      entry({ label: "Add a column to the right", icon: "arrow-right-to-line" }, (c) =>
        c.commands.addColumnAfter(),
      ),
    ],
    [
      entry({ label: "Move the row up", icon: "arrow-up" }, moveRow(-1)),
      entry({ label: "Move the row down", icon: "arrow-down" }, moveRow(1)),
      entry({ label: "Move the column left", icon: "arrow-left" }, moveColumn(-1)),
      entry({ label: "Move the column right", icon: "arrow-right" }, moveColumn(1)),
      entry({ label: "Sort by this column, ascending", icon: "arrow-down-a-z" }, sortRows(1)),
      entry({ label: "Sort by this column, descending", icon: "arrow-down-z-a" }, sortRows(-1)),
      entry({ label: "Header row on or off", icon: "panel-top" }, (c) => c.commands.toggleHeaderRow()),
      entry({ label: "Merge or split cells", icon: "table-cells-merge" }, (c) => c.commands.mergeOrSplit()),
    ],
    [
      entry({ label: "Delete the row", icon: "rows-3", danger: true }, (c) => c.commands.deleteRow()),
      entry({ label: "Delete the column", icon: "columns-3", danger: true }, (c) =>
        c.commands.deleteColumn(),
      ),
      entry({ label: "Delete the table", icon: "trash-2", danger: true }, (c) => c.commands.deleteTable()),
    ],
  ];
  return groups.flatMap((group, index): Entry[] => (index ? [DIVIDER, ...group] : group));
}
