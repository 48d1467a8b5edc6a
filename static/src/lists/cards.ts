/** A row as a card, with the columns that its view shows. */
import { commentSign } from "../comments/signs";
import { h, iconButton } from "../lib/dom";
import { type Entry, openContextMenu, openMenu } from "../lib/menu";
import { attempt } from "../lib/toast";
import { cellContent, displayText } from "./cells";
import { rowAddress } from "./commenting";
import { openRow } from "./form";
import type { ListModel } from "./model";
import { rowEntries } from "./row-menu";
import { type Row, type Value, valueIn } from "./types";

interface CardSettings {
  /** The keys of columns that its place already shows. */
  without?: (string | null)[];
  /** What its menu has besides a row's usual entries. */
  entries?(): Entry[];
}

const isBlank = (value: Value) =>
  value === null || value === false || value === "" || (Array.isArray(value) && !value.length);

export function card(model: ListModel, row: Row, { without = [], entries }: CardSettings = {}): HTMLElement {
  const cells = model.edits.cellsOf(row);
  const [first, ...others] = model.shownColumns().filter(({ key }) => !without.includes(key));
  const title = (first && displayText(first, valueIn(cells, first.key), row).slice(0, 200)) || "Untitled";
  const details = others
    .filter(({ key }) => !isBlank(valueIn(cells, key)))
    .map((column) =>
      h("div", {}, h("small", {}, column.label), ...cellContent(column, valueIn(cells, column.key), row)),
    );
  const menu = () => rowEntries(model, row, entries?.());
  const menuButton = iconButton({
    label: "Card actions",
    icon: "ellipsis",
    run: (button) => openMenu(button, menu()),
  });
  const onclick = ({ target }: MouseEvent) => {
    if (!(target as Element).closest("a, .icon-button, .comment-sign"))
      void attempt(() => openRow(model, row));
  };
  return h(
    "li",
    {
      class: "board-card",
      "data-row": row.id,
      onclick,
      oncontextmenu: (event) => openContextMenu(event, menu()),
    },
    h("button", { class: "title" }, title),
    model.mayEdit && menuButton,
    ...details,
    commentSign(rowAddress(row)),
  );
}
