/** What draws a view's rows: a table, a board and so on. */
import type { ListModel } from "./model";

export interface Layout {
  /** Called after mounting and after every change. Stale rows have to be fetched again. */
  update(rowsAreStale: boolean): void;
  /** Without it, "Add row" opens an empty row. */
  addRow?(): unknown;
  destroy?(): void;
}

export type Tool = "filter" | "sort" | "group" | "columns" | "search" | "export" | "add";

export interface LayoutKind {
  label: string;
  icon: string;
  /** What is offered above it. */
  tools: Tool[];
  /** `element` is empty and has a fixed height. Each view is mounted anew. */
  mount(model: ListModel, element: HTMLElement): Layout;
}
