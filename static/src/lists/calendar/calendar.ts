/** The calendar layout: a month by the view's date column, or advice if the list has none. */
import { h, icon } from "../../lib/dom";
import { addColumn } from "../columns";
import { openRow } from "../form";
import type { Layout } from "../layout";
import type { ListModel } from "../model";
import { holdsDates, Month } from "./month";

export class Calendar implements Layout {
  private month: Month | undefined;

  constructor(
    private readonly model: ListModel,
    private readonly element: HTMLElement,
  ) {}

  update(rowsAreStale: boolean): void {
    const { model } = this;
    const chosen = model.columnOf(model.view.dateKey);
    const column = chosen && holdsDates(chosen) ? chosen : model.columns().find(holdsDates);
    if (!column) {
      this.destroy();
      this.element.replaceChildren(advice(model));
      return;
    }
    const isNew = !this.month;
    this.month ??= new Month(model, column);
    if (isNew) this.element.replaceChildren(this.month.root);
    this.month.column = column;
    this.month.update(rowsAreStale || isNew);
  }

  addRow(): unknown {
    return this.month ? this.month.addRow() : openRow(this.model, null);
  }

  destroy(): void {
    this.month?.destroy();
    this.month = undefined;
  }
}

function advice(model: ListModel): HTMLElement {
  const add = () => addColumn(model, model.columns().length, { label: "Date", type: "date" });
  const words = model.mayEdit ? "Add one, or change a column’s type to Date." : "This list has none.";
  return h(
    "div",
    { class: "empty" },
    icon("calendar-days"),
    h("h2", {}, "A calendar needs a date column"),
    h("p", {}, words),
    model.mayEdit && h("button", { class: "button", onclick: add }, "Add a date column"),
  );
}
