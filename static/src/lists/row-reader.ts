/** One row, with all its columns, for someone who cannot change it. */
import { openDialog } from "../lib/dialog";
import { type Child, h } from "../lib/dom";
import { asText, cellContent } from "./cells";
import { commentsButton } from "./commenting";
import type { ListModel } from "./model";
import { type Column, type Row, type Value, valueIn } from "./types";

function whole(column: Column, value: Value): Child[] {
  if (value === null && column.type !== "boolean") return [h("span", { class: "muted" }, "Empty")];
  if (column.type === "text" || column.type === "textarea") return [asText(column, value)];
  return cellContent(column, value);
}

export function showRow(model: ListModel, row: Row): Promise<void> {
  const cells = model
    .columns()
    .flatMap((column) => [
      h("dt", {}, column.label),
      h("dd", { dir: "auto" }, ...whole(column, valueIn(row.rowData, column.key))),
    ]);
  const close = h("button", { class: "button", onclick: () => dialog.close() }, "Close");
  const values = h("dl", { class: "row-values", tabindex: 0, "aria-label": "Cells" }, ...cells);
  const dialog = openDialog(
    "Row",
    "",
    h("h2", {}, "Row"),
    values,
    commentsButton(model, row),
    h("div", { class: "actions end" }, close),
  );
  for (const link of values.querySelectorAll("a")) link.tabIndex = 0;
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve()));
}
