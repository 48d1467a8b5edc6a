/** Cells that were typed and that the server does not have: it refused them, or their form was left. */
import { keepUnsent, unsent, unsentUnder } from "../lib/unsent";
import type { ListModel } from "./model";
import type { Cells } from "./types";

const prefixOf = (model: ListModel) => `row:${model.list.id}:`;

export const unsavedKey = (model: ListModel, rowId: string) => prefixOf(model) + rowId;
export const unsavedCells = (model: ListModel, rowId: string) =>
  unsent<Cells>(unsavedKey(model, rowId)) ?? {};

export function unsavedRows(model: ListModel): { id: string; cells: Cells }[] {
  const prefix = prefixOf(model);
  return unsentUnder<Cells>(prefix).map(({ key, value }) => ({ id: key.slice(prefix.length), cells: value }));
}

export function setUnsaved(model: ListModel, rowId: string, cells: Cells): void {
  keepUnsent(unsavedKey(model, rowId), Object.keys(cells).length ? cells : undefined);
}

/** What has since been stored in a cell takes the place of what was waiting for it. */
export function supersede(model: ListModel, stored: { id: string; data: Cells }[]): void {
  for (const { id, cells } of unsavedRows(model)) {
    const data = stored.find((row) => row.id === id)?.data;
    if (data) {
      setUnsaved(
        model,
        id,
        Object.fromEntries(Object.entries(cells).filter(([key]) => !Object.hasOwn(data, key))),
      );
    }
  }
}
