import { selectOf } from "../lib/dialog";

/** Those that a table in a file can have. */
export const PLAIN_TYPES = {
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

export const TYPES = {
  ...PLAIN_TYPES,
  person: { label: "Person", icon: "user" },
  relation: { label: "Relation", icon: "arrow-up-right" },
  attachment: { label: "Files", icon: "paperclip" },
  rollup: { label: "Rollup", icon: "sigma" },
  formula: { label: "Formula", icon: "square-function" },
  createdTime: { label: "Created time", icon: "calendar-plus" },
  updatedTime: { label: "Updated time", icon: "calendar-clock" },
};

export type ColumnType = keyof typeof TYPES;
type ComputedType = "rollup" | "formula" | "createdTime" | "updatedTime";
/** `values` is a list of texts, numbers or truth values. */
export type ValueType = Exclude<ColumnType, ComputedType> | "values";

export interface NumberFormat {
  /** `currency` has its symbol in front, and `unit` behind. `percent` shows 0.125 as 12.5%. */
  style: "number" | "currency" | "percent" | "unit";
  symbol?: string;
  decimals?: number;
}

export interface Column {
  key: string;
  label: string;
  type: ColumnType;
  options?: string[];
  required?: boolean;
  format?: NumberFormat | null;
  /** For the options that do not have the colour of their place. */
  colors?: Record<string, string>;
  /** A relation's other list, and the key of the column there that leads back. */
  listId?: string;
  reverse?: string;
  /** A rollup's relation, the key of the column that it reads through that, and what it makes of the values. */
  relation?: string;
  field?: string;
  function?: string;
  /** With columns as `[key]`. */
  formula?: string;
  timeZone?: string;
  /** The type of a computed column's values. */
  result?: ValueType;
  /** It draws on a list that the reader cannot open. */
  withheld?: boolean;
}

/** What a computed cell holds when it cannot be worked out. */
export interface CellError {
  error: string;
}

export type Value = string | number | boolean | (string | number | boolean)[] | CellError | null;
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
export function valueIn(cells: Cells, key: string): Value {
  const value = Object.hasOwn(cells, key) ? cells[key] : null;
  // A very large number is parsed as its digits.
  return value && typeof value === "object" && "rawJSON" in value ? Number(value.rawJSON) : value;
}

export const isError = (value: unknown): value is CellError => typeof value === "object" && value !== null && "error" in value;
/** The ids or options in a cell. */
export const itemsIn = (value: Value): string[] => (Array.isArray(value) ? value.map(String) : []);

export const isComputed = (type: string): type is ComputedType => ["rollup", "formula", "createdTime", "updatedTime"].includes(type);
export const isWritten = (type: string) => ["text", "textarea", "email", "url"].includes(type);
/** Its cells are lists of ids. */
export const isReferring = (type: string) => type === "person" || type === "relation" || type === "attachment";
export const isEditable = (column: Column) => !isComputed(column.type) && !column.withheld;

/** What it sorts, filters and shows as. */
export function valueType({ type, result }: Column): ValueType {
  if (!isComputed(type)) return type;
  return result ?? (type.endsWith("Time") ? "datetime" : "text");
}

export const hasOptions = (type: string) => type === "select" || type === "multiselect";

/** How this person writes numbers and times, for the server to read what they type. */
export const habits = { timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone?.replace("Etc/Unknown", "UTC") ?? "UTC", decimal: (1.5).toLocaleString().includes(",") ? "," : "." };

export const typeSelect = (name: string, chosen?: string, among: Record<string, { label: string }> = TYPES) => selectOf(name, Object.fromEntries(Object.entries(among).map(([type, { label }]) => [type, label])), chosen);
export const dateOrderSelect = () => selectOf("dateOrder", { "": "As the others show", dmy: "Day first", mdy: "Month first" });
