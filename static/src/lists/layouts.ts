/** The layouts that a view can have. */
import { Board } from "./board";
import type { LayoutKind } from "./layout";
import { moreLayouts } from "./more-layouts";
import { Table } from "./table";
import { takeKeys } from "./table-keys";
import { takePointer } from "./table-pointer";
import type { LayoutName } from "./views";

export const LAYOUTS: Record<LayoutName, LayoutKind> = {
  table: {
    label: "Table",
    icon: "table-2",
    tools: ["filter", "sort", "group", "columns", "search", "export", "add"],
    mount(model, element) {
      const table = new Table(model, element);
      takeKeys(table);
      takePointer(table);
      return table;
    },
  },
  board: {
    label: "Board",
    icon: "square-kanban",
    tools: ["filter", "sort", "group", "columns", "search", "export", "add"],
    mount: (model, element) => new Board(model, element),
  },
  ...moreLayouts,
};
