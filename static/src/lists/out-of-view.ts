/** Says so when new rows are saved that the view's filters or its search leave out. */
import { api } from "../lib/api";
import { counted } from "../lib/numbers";
import { toast } from "../lib/toast";
import { rowTitle } from "./candidates";
import type { ListModel } from "./model";
import { type Row, valueIn } from "./types";
import type { Filter } from "./views";

const MOST_FETCHED = 1000;
let notice: HTMLElement | undefined;

/** Narrows a long view down to where the row would be. */
function lookalikes(model: ListModel, { rowData }: Row): Filter[] {
  const filters = model.columns().flatMap(({ key, type }): Filter[] => {
    const value = valueIn(rowData, key);
    const isShort = type === "text" && typeof value === "string" && value.length <= 200;
    return isShort ? [{ key, operator: "eq", value }] : [];
  });
  return filters.slice(0, 1);
}

async function leftOut(model: ListModel, added: Row[]): Promise<Row[]> {
  const query = model.selection(added.length === 1 ? lookalikes(model, added[0]) : []);
  const url = `${model.url}/data?${query}&limit=${MOST_FETCHED}`;
  // The rows are saved whether or not this can be found out.
  const reply = await api<{ rows: Row[]; pagination: { total: number } }>("GET", url).catch(() => null);
  if (!reply || reply.pagination.total > reply.rows.length) return [];
  const shown = new Set(reply.rows.map(({ id }) => id));
  return added.filter(({ id }) => !shown.has(id));
}

export async function tellIfOutOfView(
  model: ListModel,
  added: Row[],
  open: (id: string) => unknown,
): Promise<void> {
  const hidden = added.length && model.isNarrowed ? await leftOut(model, added) : [];
  if (!hidden.length || model.closed) return;
  const [first] = hidden;
  const what = model.search ? "the search and filters" : "this view’s filters";
  const [message, choice] =
    hidden.length === 1
      ? [`“${rowTitle(model.columns(), first)}” is saved, but does not match ${what}`, "Open"]
      : [`${counted(hidden.length, "new row")} are saved, but do not match ${what}`, "Open the first"];
  notice?.remove();
  notice = toast(message, { [choice]: () => open(first.id) });
}
