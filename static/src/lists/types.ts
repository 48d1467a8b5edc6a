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
  /** The type of a computed column's values. */
  result?: string;
  /** It draws on a list that the reader cannot open. */
  withheld?: boolean;
}

export type Value = string | number | boolean | string[] | null;
export type Cells = Record<string, Value>;

/** A person, row or attachment that a cell has the id of. */
export interface Reference {
  id: string;
  name: string;
  url?: string;
  contentType?: string;
}

export interface Row {
  id: string;
  position?: number;
  rowData: Cells;
  references?: Record<string, Reference[]>;
  pageId?: string;
}

/** A key can be any word, "constructor" too. */
export const valueIn = (cells: Cells, key: string): Value => (Object.hasOwn(cells, key) ? cells[key] : null);
export const isEditable = (column: Column) => !column.result && !column.withheld;
export const hasOptions = (type: string) => type === "select" || type === "multiselect";

/** How this person writes numbers and times, for the server to read what they type. */
export const habits = { timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone?.replace("Etc/Unknown", "UTC") ?? "UTC", decimal: (1.5).toLocaleString().includes(",") ? "," : "." };

export const typeSelect = (name: string, chosen?: string) => selectOf(name, Object.fromEntries(Object.entries(TYPES).map(([type, { label }]) => [type, label])), chosen);
export const dateOrderSelect = () => selectOf("dateOrder", { "": "As the others show", dmy: "Day first", mdy: "Month first" });
