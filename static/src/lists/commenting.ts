/** What a row has as a thing: its star, and its comments, which open beside the list. */
import { openComments } from "../comments/signs";
import { favoriteItem } from "../home/marks";
import type { Item } from "../lib/menu";
import type { ListModel } from "./model";
import type { Row } from "./types";

export const rowAddress = (row: Row) => `/row/${row.id}`;

/** A row that has just been typed may not be stored yet. */
async function showComments(model: ListModel, row: Row): Promise<void> {
  await model.edits.flush();
  openComments(rowAddress(row));
}

export const commentsEntry = (model: ListModel, row: Row): Item => ({
  label: "Comments",
  icon: "message-square",
  run: () => showComments(model, row),
});

export function favoriteEntry(model: ListModel, row: Row): Item {
  const item = favoriteItem(rowAddress(row));
  return { ...item, run: () => model.edits.flush().then(item.run) };
}
