/** The menu of the table's selection. */
import { DIVIDER, type Entry } from "../lib/menu";
import { counted } from "../lib/numbers";
import { copy, toast } from "../lib/toast";
import { SORTED } from "./arranging";
import { commentsEntry, favoriteEntry } from "./commenting";
import type { Table } from "./table";

export async function insertRow(table: Table, side: "above" | "below"): Promise<void> {
  const { arranging, block, lines } = table;
  if (arranging.isSorted) return void toast(SORTED);
  const gap = side === "above" ? lines.at(block.bounds.top) : arranging.gapAfter(block);
  const row = gap && !gap.section.isFolded && (await arranging.insert(gap));
  if (row) table.typeIn(row.id);
}

export async function moveRows(table: Table, direction: number): Promise<void> {
  await table.arranging.step(table.block, direction);
  table.showCursor();
}

async function duplicate(table: Table): Promise<void> {
  const copies = await table.arranging.duplicate(table.block);
  const line = copies.length ? table.lines.indexOf(copies[0].id) : undefined;
  if (line === undefined) return;
  const { left, right } = table.cursor.bounds;
  table.cursor.select({ line, column: left }, { line: line + copies.length - 1, column: right });
  table.showCursor();
}

function groupEntries(table: Table): Entry[] {
  const foldAll = (isFolded: boolean) => {
    table.lines.foldAll(isFolded);
    table.update(false);
  };
  return [
    { label: "Collapse all groups", icon: "chevrons-down-up", run: () => foldAll(true) },
    { label: "Expand all groups", icon: "chevrons-up-down", run: () => foldAll(false) },
  ];
}

function placingEntries(table: Table): Entry[] {
  if (table.arranging.isSorted) return [];
  return [
    { label: "Insert a row above", icon: "between-horizontal-start", run: () => insertRow(table, "above") },
    {
      label: "Insert a row below",
      icon: "between-horizontal-end",
      hint: "Shift Enter",
      run: () => insertRow(table, "below"),
    },
    { label: "Move up", icon: "arrow-up", hint: "Alt ↑", run: () => moveRows(table, -1) },
    { label: "Move down", icon: "arrow-down", hint: "Alt ↓", run: () => moveRows(table, 1) },
  ];
}

function changingEntries(table: Table, count: number): Entry[] {
  const { block } = table;
  const rows = counted(count, "row");
  return [
    { label: "Fill down", icon: "arrow-down-to-line", hint: "Ctrl D", run: () => block.fillDown() },
    { label: "Clear", icon: "eraser", hint: "Delete", run: () => block.clear() },
    DIVIDER,
    ...placingEntries(table),
    { label: `Duplicate ${rows}`, icon: "copy-plus", run: () => duplicate(table) },
    DIVIDER,
    {
      label: `Move ${rows} to trash`,
      icon: "trash-2",
      danger: true,
      run: () => table.arranging.trash(block),
    },
  ];
}

export function selectionEntries(table: Table): Entry[] {
  const { model, block, row } = table;
  const count = block.offsets.length;
  const open = { icon: "maximize-2", hint: "Ctrl Enter", run: () => table.openRow() };
  if (!count && table.line?.kind === "heading") return groupEntries(table);
  if (!count) return [model.mayEdit && { label: "Add a row", ...open }];
  return [
    row !== undefined && { label: "Open the row", ...open },
    count === 1 && row !== undefined && commentsEntry(model, row),
    count === 1 && row !== undefined && favoriteEntry(model, row),
    { label: "Copy", icon: "copy", run: async () => copy(await block.text()) },
    ...(model.mayEdit ? changingEntries(table, count) : []),
  ];
}
