/** Cells that were typed and that the server does not have: it refused them, or their form was left. */
import { keepUnsent, unsent, unsentUnder } from "../lib/unsent";
import type { Cells } from "./types";
import type { OpenList } from "./views";

type Reasons = Record<string, string>;

const prefixOf = (model: OpenList) => `row:${model.list.id}:`;
const reasonsKey = (model: OpenList, rowId: string) => `why:${model.list.id}:${rowId}`;

export const unsavedKey = (model: OpenList, rowId: string) => prefixOf(model) + rowId;
export const unsavedCells = (model: OpenList, rowId: string) => unsent<Cells>(unsavedKey(model, rowId)) ?? {};

/** Why the server refused a row's cells, by their keys. */
export const reasonsFor = (model: OpenList, rowId: string) => unsent<Reasons>(reasonsKey(model, rowId)) ?? {};

export function unsavedRows(model: OpenList): { id: string; cells: Cells }[] {
  const prefix = prefixOf(model);
  return unsentUnder<Cells>(prefix).map(({ key, value }) => ({ id: key.slice(prefix.length), cells: value }));
}

export function setUnsaved(model: OpenList, rowId: string, cells: Cells): void {
  const isAny = Object.keys(cells).length > 0;
  keepUnsent(unsavedKey(model, rowId), isAny ? cells : undefined);
  if (!isAny) keepUnsent(reasonsKey(model, rowId), undefined);
}

/** An empty cell has nothing to keep. */
export function addUnsaved(model: OpenList, rowId: string, cells: Cells, reasons: Reasons): void {
  const typed = Object.entries(cells).filter(([, value]) => value !== null && value !== "");
  keepUnsent(reasonsKey(model, rowId), { ...reasonsFor(model, rowId), ...reasons });
  setUnsaved(model, rowId, { ...unsavedCells(model, rowId), ...Object.fromEntries(typed) });
}

/** What has since been stored in a cell takes the place of what was waiting for it. */
export function supersede(model: OpenList, stored: { id: string; data: Cells }[]): void {
  for (const { id, cells } of unsavedRows(model)) {
    const data = stored.find((row) => row.id === id)?.data;
    if (data) {
      const reasons = Object.entries(reasonsFor(model, id)).filter(([key]) => !Object.hasOwn(data, key));
      keepUnsent(reasonsKey(model, id), Object.fromEntries(reasons));
      setUnsaved(
        model,
        id,
        Object.fromEntries(Object.entries(cells).filter(([key]) => !Object.hasOwn(data, key))),
      );
    }
  }
}
