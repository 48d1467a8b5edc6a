/** What a row has as a thing: its star, and its comments, which open beside the list. */
import { openComments, openThreadsOn } from "../comments/signs";
import { favoriteItem } from "../home/marks";
import { dismiss } from "../lib/dialog";
import { h, icon } from "../lib/dom";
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

/** For the row's form, which it leaves as Escape does. */
export function commentsButton(model: ListModel, row: Row): HTMLElement {
  const count = openThreadsOn(rowAddress(row));
  const onclick = () => {
    const dialog = button.closest("dialog");
    if (!dialog) return;
    dialog.addEventListener("close", () => showComments(model, row));
    dismiss(dialog);
  };
  const button: HTMLElement = h(
    "button",
    { type: "button", class: "button quiet row-comments", onclick },
    icon("message-square"),
    count ? `Comments (${count} open)` : "Comments",
  );
  return button;
}
