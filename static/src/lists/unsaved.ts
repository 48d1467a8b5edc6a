/** Cells that were typed and that the server does not have: it refused them, or their form was left. */
import { keepUnsent, unsent, unsentUnder } from "../lib/unsent";
import { list } from "./model";
import type { Cells } from "./types";

const prefix = `row:${list.id}:`;

export const unsavedKey = (rowId: string) => prefix + rowId;
export const unsavedCells = (rowId: string) => unsent<Cells>(unsavedKey(rowId)) ?? {};

export function unsavedRows(): { id: string; cells: Cells }[] {
  return unsentUnder<Cells>(prefix).map(({ key, value }) => ({ id: key.slice(prefix.length), cells: value }));
}

export function setUnsaved(rowId: string, cells: Cells): void {
  keepUnsent(unsavedKey(rowId), Object.keys(cells).length ? cells : undefined);
}

/** What has since been stored in a cell takes the place of what was waiting for it. */
export function supersede(stored: { id: string; data: Cells }[]): void {
  for (const { id, cells } of unsavedRows()) {
    const data = stored.find((row) => row.id === id)?.data;
    if (data) {
      setUnsaved(id, Object.fromEntries(Object.entries(cells).filter(([key]) => !Object.hasOwn(data, key))));
    }
  }
}
