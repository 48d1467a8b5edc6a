/** The table's heading: a menu for each column, dragging to reorder, and an edge to resize by. */
import { h, icon, iconButton } from "../lib/dom";
import { type Entry, openMenu } from "../lib/menu";
import { attempt } from "../lib/toast";
import { addColumn, columnEntries, moveColumn } from "./columns";
import { editFilter } from "./filters";
import type { ListModel } from "./model";
import { type Column, TYPES } from "./types";

const NARROW = { boolean: 110, number: 120, date: 130, select: 150, textarea: 300, text: 220 } as Record<string, number>;
const widthOf = (model: ListModel, { key, type }: Column) => (Object.hasOwn(model.list.view.widths, key) ? model.list.view.widths[key] : (NARROW[type] ?? 200));
let dragged: Column | null = null;

export function layOut(model: ListModel, grid: HTMLElement): void {
  const gutter = 28 + 8 * String(model.list.rowCount + 1).length;
  grid.style.setProperty("--columns", [gutter, ...model.columns().map((column) => widthOf(model, column)), ...(model.mayEdit ? [44] : [])].map((width) => `${width}px`).join(" "));
  grid.style.setProperty("--gutter", `${gutter}px`);
}

export function headings(model: ListModel, grid: HTMLElement): HTMLElement[] {
  const add = iconButton({ label: "Add a column", icon: "plus", run: () => addColumn(model) });
  add.tabIndex = -1;
  const corner = h("div", { role: "columnheader" }, h("span", { class: "unseen" }, "Row"));
  const cells = [corner, ...model.columns().map((column, index) => heading(model, grid, column, index))];
  return model.mayEdit ? [...cells, h("div", { role: "columnheader" }, add)] : cells;
}

const viewEntries = (model: ListModel, column: Column): Entry[] => [
  { label: "Sort ascending", icon: "arrow-up", run: () => model.changeView({ sort: column.key, order: "asc" }) },
  { label: "Sort descending", icon: "arrow-down", run: () => model.changeView({ sort: column.key, order: "desc" }) },
  { label: "Filter…", icon: "list-filter", run: () => editFilter(model, column) },
];

function heading(model: ListModel, grid: HTMLElement, column: Column, index: number): HTMLElement {
  const order = model.list.view.sort === column.key && model.list.view.order;
  const label = h("span", { class: "label" }, column.label);
  const arrow = order && (order === "asc" ? icon("arrow-up") : icon("arrow-down"));
  const onclick = (): void => (grid.focus({ preventScroll: true }), openMenu(button, columnEntries(model, column, label, viewEntries(model, column))));
  const button = h("button", { tabindex: -1, "aria-haspopup": "menu", title: column.label, onclick }, icon(TYPES[column.type].icon), label, arrow);
  const sorted = order && (order === "asc" ? "ascending" : "descending");
  const cell = h("div", { role: "columnheader", "aria-sort": sorted, draggable: String(model.mayEdit), "data-column": index }, button, edge(model, grid, column));
  cell.addEventListener("dragstart", (event) => ((dragged = column), event.dataTransfer!.setData("application/x-column", column.key)));
  cell.addEventListener("dragend", () => (dragged = null));
  cell.addEventListener("dragleave", () => delete cell.dataset.drop);
  cell.addEventListener("dragover", (event) => {
    if (!dragged || dragged === column) return;
    event.preventDefault();
    cell.dataset.drop = model.columns().findIndex(({ key }) => key === dragged!.key) < index ? "after" : "before";
  });
  cell.addEventListener("drop", (event) => {
    const moved = dragged;
    delete cell.dataset.drop;
    event.preventDefault();
    if (moved) void attempt(() => moveColumn(model, moved, index));
  });
  return cell;
}

function edge(model: ListModel, grid: HTMLElement, column: Column): HTMLElement {
  const handle = h("span", { class: "edge" });
  handle.addEventListener("pointerdown", (down) => {
    const start = widthOf(model, column);
    down.preventDefault();
    handle.setPointerCapture(down.pointerId);
    handle.onpointermove = ({ clientX }) => {
      model.list.view.widths = { ...model.list.view.widths, [column.key]: Math.round(Math.min(2000, Math.max(60, start + clientX - down.clientX))) };
      layOut(model, grid);
    };
    handle.onlostpointercapture = () => ((handle.onpointermove = null), attempt(() => model.changeView({ widths: model.list.view.widths })));
  });
  return handle;
}
