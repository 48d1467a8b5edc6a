import { selectOf } from "../lib/dialog";

export const TYPES = {
  text: { label: "Text", icon: "type" },
  textarea: { label: "Long text", icon: "text-align-start" },
  number: { label: "Number", icon: "hash" },
  date: { label: "Date", icon: "calendar" },
  datetime: { label: "Date and time", icon: "clock" },
  boolean: { label: "Checkbox", icon: "square-check" },
  select: { label: "Select", icon: "circle-chevron-down" },
  multiselect: { label: "Multi-select", icon: "tags" },
  email: { label: "Email", icon: "at-sign" },
  url: { label: "Link", icon: "link" },
};

export interface Column {
  key: string;
  label: string;
  type: keyof typeof TYPES;
  options?: string[];
  required?: boolean;
}

export interface Filter {
  key: string;
  operator: string;
  value: string;
}

export interface View {
  layout: "table" | "board";
  group: string | null;
  sort: string | null;
  order: "asc" | "desc";
  filters: Filter[];
  widths: Record<string, number>;
}

export interface List {
  id: string;
  title: string;
  description: string | null;
  role: "owner" | "editor" | "commenter" | "viewer";
  schema: { fields: Column[] };
  view: View;
  rowCount: number;
  revision: number;
}

export type Value = string | number | boolean | string[] | null;
export type Cells = Record<string, Value>;

export interface Row {
  id: string;
  position?: number;
  rowData: Cells;
}

/** A key can be any word, "constructor" too. */
export const valueIn = (cells: Cells, key: string): Value => (Object.hasOwn(cells, key) ? cells[key] : null);
export const hasOptions = (type: string) => type === "select" || type === "multiselect";

/** How this person writes numbers and times, for the server to read what they type. */
export const habits = { timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone?.replace("Etc/Unknown", "UTC") ?? "UTC", decimal: (1.5).toLocaleString().includes(",") ? "," : "." };

export const typeSelect = (name: string, chosen?: string) => selectOf(name, Object.fromEntries(Object.entries(TYPES).map(([type, { label }]) => [type, label])), chosen);
export const dateOrderSelect = () => selectOf("dateOrder", { "": "As the others show", dmy: "Day first", mdy: "Month first" });
