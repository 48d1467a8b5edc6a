/** The layouts that a view can have. */
import { Board } from "./board";
import type { LayoutKind } from "./layout";
import { Table } from "./table";

export const LAYOUTS: Record<string, LayoutKind> = {
  table: {
    label: "Table",
    icon: "table-2",
    tools: ["filter", "sort", "group", "columns", "search", "export", "add"],
    mount: (model, element) => new Table(model, element),
  },
  board: {
    label: "Board",
    icon: "square-kanban",
    tools: ["filter", "sort", "group", "columns", "search", "export", "add"],
    mount: (model, element) => new Board(model, element),
  },
};
