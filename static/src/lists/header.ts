/** The table's heading: a menu for each column, dragging to reorder, and an edge to resize by. */
import { h, icon, iconButton } from "../lib/dom";
import { type Entry, openMenu } from "../lib/menu";
import { attempt } from "../lib/toast";
import { addColumn, columnEntries, moveColumn } from "./columns";
import { editFilter } from "./filters";
import { groupsTable } from "./grouping";
import type { ListModel } from "./model";
import { totalEntries } from "./totals";
import { type Column, TYPES, valueType } from "./types";
import type { View } from "./views";

const NARROW = { boolean: 110, number: 120, date: 130, select: 150, person: 170, textarea: 300, text: 220 } as Record<string, number>;
const widthOf = (widths: View["widths"], column: Column) => (Object.hasOwn(widths, column.key) ? widths[column.key] : (NARROW[valueType(column)] ?? 200));
let dragged: { model: ListModel; column: Column } | null = null;

export function layOut(model: ListModel, sheet: HTMLElement, widths = model.view.widths): void {
  // A frozen column must leave room for the others on a phone.
  const columns = model.shownColumns().map((column, index) => (index === 0 && model.view.frozen ? `min(${widthOf(widths, column)}px, 36vw)` : `${widthOf(widths, column)}px`));
  sheet.style.setProperty("--columns", ["var(--gutter)", ...columns, ...(model.mayEdit ? ["44px"] : [])].join(" "));
  sheet.style.setProperty("--digits", String(String(model.list.rowCount + 1).length));
  sheet.classList.toggle("frozen", model.view.frozen);
}

export function headings(model: ListModel, sheet: HTMLElement, focusGrid: () => void): HTMLElement[] {
  const add = iconButton({ label: "Add a column", icon: "plus", run: () => addColumn(model) });
  add.tabIndex = -1;
  const corner = h("div", { role: "columnheader" }, h("span", { class: "unseen" }, "Row"));
  const cells = [corner, ...model.shownColumns().map((column, index) => heading(model, sheet, focusGrid, column, index))];
  return model.mayEdit ? [...cells, h("div", { role: "columnheader" }, add)] : cells;
}

function viewEntries(model: ListModel, column: Column, anchor: HTMLElement): Entry[] {
  const [{ key }, { hidden, frozen, tableGroup }, shown] = [column, model.view, model.shownColumns()];
  const selecting: Entry[] = [
    { label: "Sort ascending", icon: "arrow-up", run: () => model.changeView({ sorts: [{ key, order: "asc" }] }) },
    { label: "Sort descending", icon: "arrow-down", run: () => model.changeView({ sorts: [{ key, order: "desc" }] }) },
    { label: "Filter…", icon: "list-filter", run: () => editFilter(model, column) },
    groupsTable(column) && tableGroup !== key && { label: "Group by this", icon: "group", run: () => model.changeView({ tableGroup: key }) },
    { label: "Total…", icon: "sigma", run: () => openMenu(anchor, totalEntries(model, column)) },
  ];
  return [
    ...(column.withheld ? [] : selecting),
    shown[0].key === key && { label: frozen ? "Unfreeze" : "Freeze", icon: "pin", run: () => model.changeView({ frozen: !frozen }) },
    shown.length > 1 && { label: "Hide in this view", icon: "eye-off", run: () => model.changeView({ hidden: [...hidden, key] }) },
  ];
}

function heading(model: ListModel, sheet: HTMLElement, focusGrid: () => void, column: Column, index: number): HTMLElement {
  const order = model.view.sorts.find(({ key }) => key === column.key)?.order;
  const label = h("span", { class: "label" }, column.label);
  const arrow = order && (order === "asc" ? icon("arrow-up") : icon("arrow-down"));
  const onclick = (): void => (focusGrid(), openMenu(button, columnEntries(model, column, label, viewEntries(model, column, button))));
  const button = h("button", { tabindex: -1, "aria-haspopup": "menu", title: column.label, onclick }, icon(TYPES[column.type].icon), label, arrow);
  const sorted = order && (order === "asc" ? "ascending" : "descending");
  const cell = h("div", { role: "columnheader", "aria-sort": sorted, draggable: String(model.mayEdit), "data-column": index }, button, edge(model, sheet, column));
  cell.addEventListener("dragstart", (event) => ((dragged = { model, column }), event.dataTransfer!.setData("application/x-column", column.key)));
  cell.addEventListener("dragend", () => (dragged = null));
  cell.addEventListener("dragleave", () => delete cell.dataset.drop);
  cell.addEventListener("dragover", (event) => {
    if (dragged?.model !== model || dragged.column === column) return;
    event.preventDefault();
    cell.dataset.drop = model.shownColumns().findIndex(({ key }) => key === dragged!.column.key) < index ? "after" : "before";
  });
  cell.addEventListener("drop", (event) => {
    const moved = dragged?.column;
    delete cell.dataset.drop;
    event.preventDefault();
    if (moved) void attempt(() => moveColumn(model, moved, model.columns().findIndex(({ key }) => key === column.key)));
  });
  return cell;
}

function edge(model: ListModel, sheet: HTMLElement, column: Column): HTMLElement {
  const handle = h("span", { class: "edge" });
  handle.addEventListener("pointerdown", (down) => {
    const start = handle.parentElement!.offsetWidth;
    let { widths } = model.view;
    down.preventDefault();
    handle.setPointerCapture(down.pointerId);
    handle.onpointermove = ({ clientX }) => {
      widths = { ...model.view.widths, [column.key]: Math.round(Math.min(2000, Math.max(60, start + clientX - down.clientX))) };
      layOut(model, sheet, widths);
    };
    handle.onlostpointercapture = () => ((handle.onpointermove = null), attempt(() => model.changeView({ widths })));
  });
  return handle;
}
