/** Cells that were typed and that the server does not have: it refused them, or their form was left. */
import { keepUnsent, unsent, unsentUnder } from "../lib/unsent";
import type { Cells } from "./types";
import type { OpenList } from "./views";

const prefixOf = (model: OpenList) => `row:${model.list.id}:`;

export const unsavedKey = (model: OpenList, rowId: string) => prefixOf(model) + rowId;
export const unsavedCells = (model: OpenList, rowId: string) => unsent<Cells>(unsavedKey(model, rowId)) ?? {};

export function unsavedRows(model: OpenList): { id: string; cells: Cells }[] {
  const prefix = prefixOf(model);
  return unsentUnder<Cells>(prefix).map(({ key, value }) => ({ id: key.slice(prefix.length), cells: value }));
}

export function setUnsaved(model: OpenList, rowId: string, cells: Cells): void {
  keepUnsent(unsavedKey(model, rowId), Object.keys(cells).length ? cells : undefined);
}

/** What has since been stored in a cell takes the place of what was waiting for it. */
export function supersede(model: OpenList, stored: { id: string; data: Cells }[]): void {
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
