/** A list that is open on the screen. A page can show several. */
import { api } from "../lib/api";
import { Edits } from "./edits";
import { type Cells, type Column, habits } from "./types";
import type { List, View } from "./views";

type Listener = (rowsAreStale: boolean) => void;

export class ListModel {
  readonly url: string;
  /** The screen is loaded again when the role changes. */
  readonly mayEdit: boolean;
  readonly edits: Edits;
  private listeners: Listener[] = [];
  private changingColumns: Promise<unknown> = Promise.resolve();

  constructor(readonly list: List) {
    this.url = `/api/lists/${list.id}`;
    this.mayEdit = list.role === "owner" || list.role === "editor";
    this.edits = new Edits(this);
  }

  columns(): Column[] {
    return this.list.schema.fields;
  }

  columnOf(key: string | null): Column | undefined {
    return this.columns().find((column) => column.key === key);
  }

  /** Returns what stops the listening. */
  onChange(listener: Listener): () => void {
    this.listeners.push(listener);
    return () => {
      this.listeners = this.listeners.filter((other) => other !== listener);
    };
  }

  changed(rowsAreStale: boolean): void {
    for (const listener of this.listeners) listener(rowsAreStale);
  }

  /** A reader's view is not stored, so the server cannot fit it to new columns. */
  private stillFitting(fresh: List): View {
    const fits = (key: string | null) => fresh.schema.fields.some((each) => each.key === key && each.type === this.columnOf(key)?.type);
    const { group, sort, filters } = this.list.view;
    return {
      ...this.list.view,
      group: fits(group) ? group : fresh.view.group,
      sort: fits(sort) ? sort : null,
      filters: filters.filter(({ key }) => fits(key)),
    };
  }

  /** Takes the server's list, but for the view: that is this tab's own, unless the columns no longer allow it. */
  adopt(fresh: List, rowsAreStale: boolean): void {
    const { list } = this;
    if (fresh.revision < list.revision) return;
    const shape = ({ schema }: List) => schema.fields.map(({ key, type }) => `${key}:${type}`).join();
    const reshaped = this.mayEdit ? fresh.view : this.stillFitting(fresh);
    Object.assign(list, fresh, { view: shape(fresh) === shape(list) ? list.view : reshaped });
    this.changed(rowsAreStale);
  }

  async changeList(changes: object): Promise<void> {
    this.adopt((await api("PUT", this.url, { ...habits, ...changes })).data, true);
  }

  /** All the columns are sent, so they are worked out only once the change before has been answered. */
  changeColumns(fields: () => Partial<Column>[], more: object = {}): Promise<void> {
    const change = this.changingColumns.then(() => this.changeList({ schema: { fields: fields() }, ...more }));
    this.changingColumns = change.catch(() => {});
    return change;
  }

  async changeView(changes: Partial<View>): Promise<void> {
    Object.assign(this.list.view, changes);
    this.changed(!changes.widths);
    if (this.mayEdit) await api("PUT", this.url, { view: changes });
  }

  /** The sort and filters, as a query. */
  selection(filters = this.list.view.filters): URLSearchParams {
    const { sort, order } = this.list.view;
    const query = new URLSearchParams(filters.map(({ key, operator, value }) => [`${key}.${operator}`, value]));
    query.set("timeZone", habits.timeZone);
    if (sort) query.set("sort", sort), query.set("order", order);
    return query;
  }

  /** What a new row needs in order to show under the filters. */
  impliedCells(): Cells {
    return Object.fromEntries(this.list.view.filters.filter(({ operator }) => operator === "eq").map(({ key, value }) => [key, value]));
  }
}
