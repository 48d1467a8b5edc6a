/** The rows of the table, fetched a page at a time as they come into view. */
import { api, UNREACHABLE, ApiError } from "../lib/api";
import type { ListModel } from "./model";
import type { Row } from "./types";

const PAGE = 200;

export class Rows {
  total: number;
  /** Stale ones stay in view until fresh ones come. */
  private rows: Row[] = [];
  private fresh = new Set<number>();
  private era = 0;
  /** An edit may have moved a row, so that a page fetched now would not line up with the others. */
  private shifted = false;

  constructor(private model: ListModel) {
    this.total = model.list.view.filters.length ? 0 : model.list.rowCount;
  }

  at = (index: number): Row | undefined => (index < this.total ? this.rows[index] : undefined);
  has = (first: number, last: number) => this.pages(first, last).every((page) => this.fresh.has(page));

  expire(): void {
    this.fresh.clear();
    this.era += 1;
    this.shifted = false;
  }

  add(row: Row): void {
    this.rows[this.total++] = row;
  }

  stored(rows: Row[]): void {
    const byId = new Map(rows.map((row) => [row.id, row]));
    this.rows.forEach((row) => Object.assign(row, byId.get(row.id)));
    this.shifted ||= Boolean(this.model.list.view.sort || this.model.list.view.filters.length);
  }

  async range(first: number, last: number): Promise<Row[]> {
    while (!this.has(first, last)) await this.fetchNext(first, last);
    return this.rows.slice(first, Math.min(last + 1, this.total));
  }

  async fetchNext(first: number, last: number): Promise<void> {
    await this.model.edits.flush();
    if (this.model.edits.dirty) throw new ApiError(0, UNREACHABLE);
    if (this.shifted) this.expire();
    const [page, era, count] = [this.pages(first, last).find((each) => !this.fresh.has(each)), this.era, this.model.edits.count];
    if (page === undefined) return;
    const reply = await api("GET", `${this.model.url}/data?${this.model.selection()}&limit=${PAGE}&offset=${page * PAGE}`);
    if (era !== this.era || count !== this.model.edits.count) return;
    reply.rows.forEach((row: Row, index: number) => (this.rows[page * PAGE + index] = row));
    this.total = reply.pagination.total;
    this.fresh.add(page);
  }

  private pages(first: number, last: number): number[] {
    const [from, to] = [first, last].map((index) => Math.floor(Math.max(0, Math.min(index, this.total - 1)) / PAGE));
    return Array.from({ length: to - from + 1 }, (_, index) => from + index);
  }
}
