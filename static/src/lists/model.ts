/** The open list. */
import { api, embedded } from "../lib/api";
import { type Cells, type Column, habits, type List, type View } from "./types";

export const list = embedded<List>("list-data");
export const listUrl = `/api/lists/${list.id}`;
/** The screen is loaded again when the role changes. */
export const mayEdit = list.role === "owner" || list.role === "editor";
export const columns = () => list.schema.fields;
export const columnOf = (key: string | null) => columns().find((column) => column.key === key);

type Listener = (rowsAreStale: boolean) => void;
const listeners: Listener[] = [];
export const onChange = (listener: Listener) => listeners.push(listener);
export const changed: Listener = (rowsAreStale) => listeners.forEach((listener) => listener(rowsAreStale));

/** A reader's view is not stored, so the server cannot fit it to new columns. */
function stillFitting(fresh: List): View {
  const fits = (key: string | null) => fresh.schema.fields.some((each) => each.key === key && each.type === columnOf(key)?.type);
  const { group, sort, filters } = list.view;
  return {
    ...list.view,
    group: fits(group) ? group : fresh.view.group,
    sort: fits(sort) ? sort : null,
    filters: filters.filter(({ key }) => fits(key)),
  };
}

/** Takes the server's list, but for the view: that is this tab's own, unless the columns no longer allow it. */
export function adopt(fresh: List, rowsAreStale: boolean): void {
  if (fresh.revision < list.revision) return;
  const shape = ({ schema }: List) => schema.fields.map(({ key, type }) => `${key}:${type}`).join();
  const reshaped = mayEdit ? fresh.view : stillFitting(fresh);
  Object.assign(list, fresh, { view: shape(fresh) === shape(list) ? list.view : reshaped });
  changed(rowsAreStale);
}

export async function changeList(changes: object): Promise<void> {
  adopt((await api("PUT", listUrl, { ...habits, ...changes })).data, true);
}

let changingColumns: Promise<unknown> = Promise.resolve();

/** All the columns are sent, so they are worked out only once the change before has been answered. */
export function changeColumns(fields: () => Partial<Column>[], more: object = {}): Promise<void> {
  const change = changingColumns.then(() => changeList({ schema: { fields: fields() }, ...more }));
  changingColumns = change.catch(() => {});
  return change;
}

export async function changeView(changes: Partial<View>): Promise<void> {
  Object.assign(list.view, changes);
  changed(!changes.widths);
  if (mayEdit) await api("PUT", listUrl, { view: changes });
}

/** The sort and filters, as a query. */
export function selection(filters = list.view.filters): URLSearchParams {
  const query = new URLSearchParams(filters.map(({ key, operator, value }) => [`${key}.${operator}`, value]));
  query.set("timeZone", habits.timeZone);
  if (list.view.sort) query.set("sort", list.view.sort), query.set("order", list.view.order);
  return query;
}

/** What a new row needs in order to show under the filters. */
export const impliedCells = (): Cells =>
  Object.fromEntries(list.view.filters.filter(({ operator }) => operator === "eq").map(({ key, value }) => [key, value]));
