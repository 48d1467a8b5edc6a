/** The rows of some days, however many the list has on them. */
import { api } from "../../lib/api";
import type { ListModel } from "../model";
import { type Row, valueIn } from "../types";
import type { Filter } from "../views";
import { dayOf, daysLater } from "./dates";

const PAGE = 400;

export interface Batch {
  rows: Row[];
  total: number;
}

export interface Days extends Batch {
  /** How many more a crowded day has than are in `rows`. */
  unfetched: Map<string, number>;
}

/** By date, and then in the view's order. */
async function fetchRows(model: ListModel, key: string, more: Filter[], paging: string): Promise<Batch> {
  const others = model.view.sorts.filter((sort) => sort.key !== key);
  const query = model.selection(more, { sorts: [{ key, order: "asc" }, ...others] });
  const { rows, pagination } = await api("GET", `${model.url}/data?${query}&${paging}`);
  return { rows, total: pagination.total };
}

/** An empty `day` gives the rows that have no date. */
export function fetchDay(model: ListModel, key: string, day: string, limit: number, offset = 0) {
  const filter = day ? { key, operator: "eq", value: day } : { key, operator: "empty", value: "true" };
  return fetchRows(model, key, [filter], `limit=${limit}&offset=${offset}`);
}

/** Where a page of rows ends, the rest of that day is only counted, and the next page starts a day later. */
export async function fetchDays(model: ListModel, key: string, first: string, last: string): Promise<Days> {
  const range = [
    { key, operator: "gte", value: first },
    { key, operator: "lte", value: last },
  ];
  const { rows, total } = await fetchRows(model, key, range, `limit=${PAGE}`);
  const unfetched = new Map<string, number>();
  if (rows.length >= total || !rows.length) return { rows, total, unfetched };
  const cut = dayOf(valueIn(rows[rows.length - 1].rowData, key));
  const later = cut >= first && cut < last ? await fetchDays(model, key, daysLater(cut, 1), last) : null;
  unfetched.set(cut, Math.max(0, total - rows.length - (later?.total ?? 0)));
  return {
    rows: [...rows, ...(later?.rows ?? [])],
    total,
    unfetched: new Map([...unfetched, ...(later?.unfetched ?? [])]),
  };
}
