/** What can be done to a row in any layout. */
import { DIVIDER, type Entry } from "../lib/menu";
import { commentsEntry, favoriteEntry } from "./commenting";
import { mayTrashRows } from "./dependents";
import { newId } from "./edits";
import { openRow } from "./form";
import type { ListModel } from "./model";
import { copyTexts } from "./row-texts";
import { isEditable, type Row, valueIn } from "./types";

/** A new row with the same cells. */
export function copyOf(model: ListModel, row: Row): Row {
  const cells = model.edits.cellsOf(row);
  const keys = model.columns().flatMap((column) => (isEditable(column) ? column.key : []));
  const rowData = Object.fromEntries(keys.map((key) => [key, valueIn(cells, key)]));
  return { id: newId(), rowData, references: row.references };
}

/** Whether they may go: nothing depends on them, or that has been agreed to. */
export async function agreeToTrash(model: ListModel, rows: Row[]): Promise<boolean> {
  await model.edits.flush();
  return mayTrashRows(
    model.list.id,
    rows.map(({ id }) => id),
  );
}

/** `more` is what the layout adds for an editor. */
export function rowEntries(model: ListModel, row: Row, more: Entry[] = []): Entry[] {
  const reading = [
    { label: "Open", icon: "maximize-2", run: () => openRow(model, row) },
    commentsEntry(model, row),
    favoriteEntry(model, row),
  ];
  if (!model.mayEdit) return reading;
  const trash = async () => {
    if (await agreeToTrash(model, [row])) model.edits.remove([row]);
  };
  return [
    ...reading,
    { label: "Duplicate", icon: "copy-plus", run: () => duplicate(model, row) },
    ...more,
    DIVIDER,
    { label: "Move to trash", icon: "trash-2", danger: true, run: trash },
  ];
}

function duplicate(model: ListModel, row: Row): Promise<void> {
  const copy = copyOf(model, row);
  model.edits.set([], [copy]);
  return copyTexts(model, [row], [copy]);
}
