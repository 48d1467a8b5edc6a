/** Adding, changing, moving and removing columns. */
import { ApiError } from "../lib/api";
import { ask } from "../lib/dialog";
import { h } from "../lib/dom";
import { DIVIDER, type Entry } from "../lib/menu";
import { counted } from "../lib/numbers";
import { renameInPlace } from "../lib/rename";
import { offerUndo } from "../trash/undo";
import { askColumn } from "./column-dialog/dialog";
import type { Draft } from "./column-dialog/parts";
import type { ListModel } from "./model";
import { type Column, TYPES } from "./types";

interface Loss {
  label: string;
  count: number;
  examples: string[];
}

function lossLine({ label, count, examples }: Loss, isRemoved: boolean): HTMLElement {
  const fate = isRemoved ? "will go to the trash" : "will be lost or cut short";
  return h("p", { class: "muted" }, `${counted(count, "value")} in “${label}” ${fate}${examples.length ? `, such as: ${examples.join(" · ")}` : "."}`);
}

async function agrees(losses: Loss[], dependents: string[], removed?: Column): Promise<boolean> {
  const title = removed ? `Delete “${removed.label}”?` : losses.length ? "Lose these values?" : "Change what others depend on?";
  const depending = dependents.length > 0 && h("ul", { class: "notice column-dependents" }, ...dependents.map((sentence) => h("li", {}, sentence)));
  const way = removed ? "You can restore the column from the trash, with its values and links." : "The column as it is now goes to the trash, and can be restored from there.";
  const comfort = (removed || losses.length > 0) && h("p", { class: "muted" }, way);
  return (await ask({ title, verb: "Go ahead", danger: true }, ...losses.map((loss) => lossLine(loss, Boolean(removed))), depending, comfort)) !== null;
}

/** The server says what a change would lose or break, and makes it only once that is agreed to. False if it is not. */
async function saveColumns(model: ListModel, fields: () => Draft[], more: object = {}, removed?: Column): Promise<boolean> {
  const send = async (allowLoss: boolean) => {
    const trashId = await model.changeColumns(fields, { ...more, background: true, allowLoss });
    if (trashId) offerUndo(removed ? `“${removed.label}” moved to the trash` : "The column as it was is in the trash", trashId, () => model.edits.pull());
  };
  await model.edits.flush();
  try {
    await send(false);
  } catch (error) {
    const { losses = [], dependents = [] } = (error instanceof ApiError && error.reply) || {};
    if (!losses.length && !dependents.length) throw error;
    if (!(await agrees(losses, dependents, removed))) return false;
    await send(true);
  }
  return true;
}

const replacing = (model: ListModel, column: Column, draft: Draft) => model.columns().map((each) => (each.key === column.key ? { key: each.key, ...draft } : each));
const without = (model: ListModel, column: Column) => model.columns().filter(({ key }) => key !== column.key);
const inserted = (among: Draft[], index: number, column: Draft) => [...among.slice(0, index), column, ...among.slice(index)];

export const moveColumn = (model: ListModel, column: Column, index: number) =>
  saveColumns(model, () => {
    const now = model.columnOf(column.key);
    return now ? inserted(without(model, now), index, now) : model.columns();
  });

export const addColumn = (model: ListModel, index = model.columns().length, start: Draft = { type: "text" }) =>
  askColumn(model.list, start, (draft) => saveColumns(model, () => inserted(model.columns(), index, draft)));

export const editColumn = (model: ListModel, column: Column) => askColumn(model.list, column, (draft, more) => saveColumns(model, () => replacing(model, column, draft), more));

export function columnEntries(model: ListModel, column: Column, label: HTMLElement, viewing: Entry[]): Entry[] {
  const placeAmong = (columns: Column[], wanted: Column) => columns.findIndex(({ key }) => key === wanted.key);
  const shown = model.shownColumns();
  const [left, right] = [shown[placeAmong(shown, column) - 1], shown[placeAmong(shown, column) + 1]];
  const movePast = (other: Column) => moveColumn(model, column, placeAmong(model.columns(), other));
  const rename = (name: string) => saveColumns(model, () => model.columns().map((each) => (each.key === column.key ? { ...each, label: name } : each)));
  if (!model.mayEdit) return viewing;
  return [
    { label: "Rename", icon: "pencil", run: () => renameInPlace(label, rename) },
    { label: "Type and options…", icon: "settings-2", hint: TYPES[column.type].label, run: () => editColumn(model, model.columnOf(column.key) ?? column) },
    DIVIDER,
    ...viewing,
    DIVIDER,
    left !== undefined && { label: "Move left", icon: "arrow-left", run: () => movePast(left) },
    right !== undefined && { label: "Move right", icon: "arrow-right", run: () => movePast(right) },
    { label: "Add a column after…", icon: "plus", run: () => addColumn(model, placeAmong(model.columns(), column) + 1) },
    model.columns().length > 1 && { label: "Delete the column", icon: "trash-2", danger: true, run: () => saveColumns(model, () => without(model, column), {}, column) },
  ];
}
