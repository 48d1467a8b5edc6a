/** The totals under the table's columns, and beside each group's name. */
import { type Child, h } from "../lib/dom";
import { type Entry, openMenu } from "../lib/menu";
import { displayText } from "./cells";
import type { ListModel } from "./model";
import { type Column, valueIn, valueType } from "./types";
import type { Total, Totals } from "./views";

const NAMES: Record<Total, string> = {
  count: "Count",
  filled: "Filled",
  empty: "Empty",
  sum: "Sum",
  average: "Average",
  min: "Lowest",
  max: "Highest",
};
const COUNTS: Total[] = ["count", "filled", "empty"];
const OTHER_NAMES: Record<string, Partial<Record<Total, string>>> = {
  date: { min: "Earliest", max: "Latest" },
  datetime: { min: "Earliest", max: "Latest" },
  boolean: { filled: "Ticked", empty: "Not ticked" },
};

const nameOf = (column: Column, total: Total) => OTHER_NAMES[valueType(column)]?.[total] ?? NAMES[total];

export const totalOf = ({ view }: ListModel, { key }: Column) =>
  Object.hasOwn(view.totals, key) ? view.totals[key] : undefined;

function totalsFor(column: Column): Total[] {
  const type = valueType(column);
  if (type === "number") return ["sum", "average", "min", "max", ...COUNTS];
  return type === "date" || type === "datetime" ? ["min", "max", ...COUNTS] : COUNTS;
}

export function totalEntries(model: ListModel, column: Column): Entry[] {
  const choose = (total?: Total) => {
    const others = Object.entries(model.view.totals).filter(([key]) => key !== column.key);
    return model.changeView({
      totals: Object.fromEntries(total ? [...others, [column.key, total]] : others),
    });
  };
  return [undefined, ...totalsFor(column)].map((total) => ({
    label: total ? nameOf(column, total) : "None",
    ...(total === totalOf(model, column) ? { icon: "check" } : { icon: "dot" }),
    run: () => choose(total),
  }));
}

function figure(column: Column, total: Total, totals: Totals): string {
  const value = valueIn(totals, column.key);
  if (value === null) return "–";
  if (typeof value !== "number") return displayText(column, value);
  if (COUNTS.includes(total)) return value.toLocaleString();
  // A sum of decimals has noise in its last digits, and an average may have no end.
  const isCut = total === "average" && column.format?.decimals === undefined && Math.abs(value) < 1e6;
  return displayText(column, Number.isInteger(value) ? value : Number(value.toPrecision(isCut ? 6 : 15)));
}

export function totalContent(model: ListModel, column: Column, totals: Totals): Child[] {
  const total = totalOf(model, column);
  if (!total) return [];
  return [h("small", {}, nameOf(column, total)), " ", h("span", {}, figure(column, total, totals))];
}

export class TotalsRow {
  readonly element = h("div", { class: "grid-totals", role: "group", "aria-label": "Totals" });
  private drawn = "";

  constructor(private model: ListModel) {}

  draw(totals: Totals): void {
    const { model, element } = this;
    const state = JSON.stringify([model.shownColumns(), model.view.totals, totals]);
    if (state === this.drawn) return;
    this.drawn = state;
    const focused = [...element.children].indexOf(document.activeElement as Element);
    element.replaceChildren(h("div"), ...model.shownColumns().map((column) => this.button(column, totals)));
    if (focused >= 0) (element.children[focused] as HTMLElement | undefined)?.focus({ preventScroll: true });
  }

  /** The keyboard reaches one that has no total yet through its column's menu. */
  private button(column: Column, totals: Totals): HTMLElement {
    const content = totalContent(this.model, column, totals);
    const attributes = {
      class: content.length ? null : "unset",
      tabindex: content.length ? null : -1,
      disabled: column.withheld,
      title: `Total of ${column.label}`,
      "aria-haspopup": "menu",
      onclick: () => openMenu(button, totalEntries(this.model, column)),
    };
    const button: HTMLElement = h(
      "button",
      attributes,
      ...(content.length ? content : [h("small", {}, "Total")]),
    );
    return button;
  }
}
