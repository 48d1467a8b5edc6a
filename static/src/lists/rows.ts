/** The rows of the table, fetched a page at a time as they come into view, with their groups and totals. */
import { api, UNREACHABLE, ApiError } from "../lib/api";
import { groupKey } from "./grouping";
import type { ListModel } from "./model";
import type { Row } from "./types";
import type { Group, Summary, Totals } from "./views";

const PAGE = 200;

export class Rows {
  total: number;
  totals: Totals = {};
  /** The column that the rows in hand are grouped by. The view may be ahead of it. */
  groupedBy: string | null = null;
  groups: Group[] = [];
  /** An edit may have moved a row, so that a page fetched now would not line up with the others. */
  shifted = false;
  /** Whether any page has come yet. */
  loaded = false;
  /** Stale ones stay in view until fresh ones come. */
  private rows: (Row | undefined)[] = [];
  private fresh = new Set<number>();
  private era = 0;

  constructor(private model: ListModel) {
    this.total = model.isNarrowed || model.view.tableGroup ? 0 : model.list.rowCount;
  }

  at = (offset: number): Row | undefined => (offset < this.total ? this.rows[offset] : undefined);
  has = (offsets: number[]) => this.missingPage(offsets) === undefined;

  /** Among the rows that are known to be where they are shown. */
  offsetOf(id: string): number | undefined {
    const offset = this.rows.findIndex((row, at) => row?.id === id && at < this.total && (this.shifted || this.fresh.has(Math.floor(at / PAGE))));
    return offset < 0 ? undefined : offset;
  }

  expire(): void {
    this.fresh.clear();
    this.era += 1;
    this.shifted = false;
  }

  insert(added: Row[], offset: number, group?: Group): void {
    this.shifted ||= offset < this.total || group !== undefined;
    this.rows.length = this.total;
    this.rows = this.rows.slice(0, offset).concat(added, this.rows.slice(offset));
    this.total += added.length;
    if (group) group.count += added.length;
  }

  remove(gone: Row[]): void {
    const ids = new Set(gone.map(({ id }) => id));
    const staying = (rows: (Row | undefined)[]) => Array.from(rows).filter((row) => !row || !ids.has(row.id));
    let start = 0;
    this.rows.length = this.total;
    for (const group of this.groups) group.count = staying(this.rows.slice(start, (start += group.count))).length;
    this.rows = staying(this.rows);
    this.total = this.rows.length;
    this.shifted = true;
  }

  /** The ids of those that were added here, and that the server has not answered for yet. */
  unconfirmed(): Set<string> {
    return new Set(this.rows.flatMap((row) => (row && row.position === undefined ? row.id : [])));
  }

  stored(rows: Row[]): void {
    const { isNarrowed, view } = this.model;
    const byId = new Map(rows.map((row) => [row.id, row]));
    this.rows.forEach((row) => row && Object.assign(row, byId.get(row.id)));
    // Through a relation to its own list, an edit changes other rows too.
    const reachesOthers = this.model.columns().some(({ listId }) => listId === this.model.list.id);
    this.shifted ||= isNarrowed || view.sorts.length > 0 || view.tableGroup !== null || reachesOthers;
  }

  async load(offsets: number[]): Promise<Row[]> {
    while (offsets.length && (!this.has(offsets) || offsets.some((offset) => this.isHole(offset)))) await this.fetchNext(offsets);
    return offsets.flatMap((offset) => this.at(offset) ?? []);
  }

  async fetchNext(offsets: number[]): Promise<void> {
    await this.model.edits.flush();
    if (this.model.edits.dirty) throw new ApiError(0, UNREACHABLE);
    if (this.shifted) this.expire();
    const [page, era, count] = [this.missingPage(offsets), this.era, this.model.edits.count];
    if (page === undefined) return;
    const [isFirst, { selecting, view }] = [!this.fresh.size, this.model];
    const reply = await this.fetch(page * PAGE, PAGE, isFirst && this.needsSummary);
    if (selecting !== this.model.selecting || count !== this.model.edits.count) return;
    reply.rows.forEach((row, index) => (this.rows[page * PAGE + index] = row));
    this.total = reply.pagination.total;
    // A page that is already outdated is still shown, or a list that never stops changing would never be.
    if (era === this.era) this.fresh.add(page);
    this.loaded = true;
    if (isFirst) Object.assign(this, { groupedBy: view.tableGroup, groups: reply.summary?.groups ?? [], totals: reply.summary?.totals ?? {} });
  }

  /** Leaves the rows where they are. */
  async fetchTotals(): Promise<void> {
    if (!Object.keys(this.model.view.totals).length) return;
    const [era, count] = [this.era, this.model.edits.count];
    const { summary } = await this.fetch(0, 1, true);
    if (!summary || era !== this.era || count !== this.model.edits.count) return;
    const fresh = new Map(summary.groups.map((group) => [groupKey(group), group.totals]));
    this.totals = summary.totals;
    for (const group of this.groups) group.totals = fresh.get(groupKey(group)) ?? {};
  }

  private get needsSummary(): boolean {
    return this.model.view.tableGroup !== null || Object.keys(this.model.view.totals).length > 0;
  }

  private fetch(offset: number, limit: number, summary: boolean): Promise<{ rows: Row[]; pagination: { total: number }; summary?: Summary }> {
    return api("GET", `${this.model.url}/data?${this.model.selection()}&limit=${limit}&offset=${offset}${summary ? "&$summary=true" : ""}`);
  }

  /** Taking rows out moves some that were never fetched into a page that was. */
  private isHole = (offset: number) => this.shifted && offset < this.total && !this.rows[offset];

  /** With no row in view, any page will do: it brings the total and the groups. */
  private missingPage(offsets: number[]): number | undefined {
    const pages = offsets.map((offset) => Math.floor(Math.max(0, Math.min(offset, this.total - 1)) / PAGE));
    return pages.find((page) => !this.fresh.has(page)) ?? (this.fresh.size ? undefined : 0);
  }
}
