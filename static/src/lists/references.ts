/** The names of the people, rows and files that cells have the ids of. */
import { type Column, itemsIn, type Reference, type Row, type Value } from "./types";

const ID = /^[0-7][0-9A-HJKMNP-TV-Z]{25}$/;
/** So that an id which has just been picked, or moved to another cell, has a name before the server answers. */
const seen = new Map<string, Reference>();

export const isId = (text: string) => ID.test(text);
export const known = (id: string) => seen.get(id);

export function remember(references: Reference[]): void {
  for (const reference of references) seen.set(reference.id, reference);
}

/** In the cell's order. One that the server has not named has no name. A visitor's cells hold names, not ids. */
export function referencesIn(column: Column, value: Value, row?: Row): Reference[] {
  if (row?.references && Object.hasOwn(row.references, column.key)) remember(row.references[column.key]);
  return itemsIn(value).map(
    (item) => known(item) ?? (isId(item) ? { id: item, name: "" } : { id: "", name: item }),
  );
}

export const fileAddress = ({ id, url }: Reference) => url ?? `/api/attachments/${id}`;

/** The server shows only these in place. */
export const isPicture = ({ contentType = "" }: Reference) =>
  /^image\/(png|jpeg|gif|webp|avif|bmp)$/.test(contentType);
