/** A list, and the ways in which it is shown. */
import type { Column } from "./types";

export interface Filter {
  key: string;
  operator: string;
  value: string;
}

export interface Sort {
  key: string;
  order: "asc" | "desc";
}

export type LayoutName = "table" | "board" | "calendar" | "gallery" | "form";
export type Total = "count" | "filled" | "empty" | "sum" | "average" | "min" | "max";

export interface FormSettings {
  title?: string;
  description?: string;
  button?: string;
  thanks?: string;
  required?: string[];
}

export interface View {
  /** The first view has the list's id. */
  id: string;
  name: string;
  layout: LayoutName;
  filters: Filter[];
  /** Those whose column has gone, or no longer fits. They come back with it. */
  lostFilters: Filter[];
  match: "all" | "any";
  sorts: Sort[];
  /** The column that gives a board its lanes. */
  group: string | null;
  tableGroup: string | null;
  totals: Record<string, Total>;
  hidden: string[];
  widths: Record<string, number>;
  /** Whether the first column stays in sight. */
  frozen: boolean;
  dateKey: string | null;
  coverKey: string | null;
  form: FormSettings;
}

export interface List {
  id: string;
  title: string;
  description: string | null;
  role: "owner" | "editor" | "commenter" | "viewer";
  schema: { fields: Column[] };
  views: View[];
  rowCount: number;
  revision: number;
  /** While the cells of computed columns are being filled in. */
  computing?: { keys: string[]; done: number; total: number };
}

/** What edits need of the model that holds them. */
export interface OpenList {
  readonly list: List;
  readonly url: string;
  readonly closed: boolean;
  columnOf(key: string): Column | undefined;
  adopt(fresh: List, rowsAreStale: boolean): void;
  changed(rowsAreStale: boolean): void;
  onAccessChanged(): void;
}

export type Totals = Record<string, string | number | null>;

export interface Group {
  value: string | number | boolean | string[] | null;
  label: string;
  count: number;
  totals: Totals;
}

export interface Summary {
  totals: Totals;
  groups: Group[];
}

export const viewAddress = (listId: string, viewId: string) => `/list/${listId}?view=${viewId}`;

/** Without the settings that name a column which does not fit any more. */
export function fitted(settings: Partial<View>, fits: (key: string) => boolean): Partial<View> {
  const kept = { ...settings };
  if (kept.filters) kept.filters = kept.filters.filter(({ key }) => fits(key));
  if (kept.sorts) kept.sorts = kept.sorts.filter(({ key }) => fits(key));
  if (kept.hidden) kept.hidden = kept.hidden.filter(fits);
  if (kept.totals) kept.totals = Object.fromEntries(Object.entries(kept.totals).filter(([key]) => fits(key)));
  for (const name of ["group", "tableGroup", "dateKey", "coverKey"] as const) {
    const key = kept[name];
    if (key && !fits(key)) delete kept[name];
  }
  return kept;
}
