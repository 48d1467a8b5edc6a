/** A list, and how it is shown. */
import type { Column } from "./types";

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
