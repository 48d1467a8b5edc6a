/** A list that is open on the screen, and the view of it that is shown. A page can show several. */
import { api, exchange } from "../lib/api";
import { Edits } from "./edits";
import { impliedBy } from "./implied";
import { type Cells, type Column, habits } from "./types";
import { type Filter, fitted, type List, type OpenList, type View } from "./views";

type Listener = (rowsAreStale: boolean) => void;

/** Settings that lie over a stored view: a reader's own, or an editor's until the server has them. */
interface Overlay {
  viewId: string;
  settings: Partial<View>;
}

export class ListModel implements OpenList {
  readonly url: string;
  /** The list is mounted again when the role changes. */
  readonly mayEdit: boolean;
  readonly edits: Edits;
  /** The view that is shown. If that is gone, it is the first, and `viewId` still names the one that was. */
  view: View;
  search = "";
  closed = false;
  /** A layout says how many rows it has. */
  showCount = (_shown: number) => {};
  /** Called when the list can no longer be opened, or with another role. */
  onAccessChanged = () => {};
  private overlays: Overlay[] = [];
  private listeners = new Set<Listener>();
  private closers: (() => void)[] = [];
  private changingColumns: Promise<unknown> = Promise.resolve();

  constructor(
    readonly list: List,
    public viewId = list.id,
    readonly embedded = false,
  ) {
    this.url = `/api/lists/${list.id}`;
    this.mayEdit = list.role === "owner" || list.role === "editor";
    this.view = this.overlaid();
    this.edits = new Edits(this);
  }

  columns(): Column[] {
    return this.list.schema.fields;
  }

  shownColumns(): Column[] {
    return this.columns().filter(({ key }) => !this.view.hidden.includes(key));
  }

  columnOf(key: string | null): Column | undefined {
    return this.columns().find((column) => column.key === key);
  }

  /** Returns what stops the listening. */
  onChange(listener: Listener): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  onClose(closer: () => void): void {
    this.closers.push(closer);
  }

  /** It leaves the screen. Edits that wait are still sent. */
  close(): void {
    for (const closer of this.closers.splice(0)) closer();
    this.closed = true;
    this.listeners.clear();
  }

  changed(rowsAreStale: boolean): void {
    const before = this.selecting;
    this.view = this.overlaid();
    const stale = rowsAreStale || before !== this.selecting;
    for (const listener of [...this.listeners]) listener(stale);
  }

  /** A list whose rows this one names has changed. That may be the echo of an edit made here. */
  relatedChanged(): void {
    void this.edits.settled().then(() => this.changed(true));
  }

  /** It differs whenever other rows are wanted, or another order, or other totals. */
  get selecting(): string {
    const { layout, filters, match, sorts, group, tableGroup, totals, dateKey } = this.view;
    return JSON.stringify([layout, filters, match, sorts, group, tableGroup, totals, dateKey, this.search]);
  }

  private overlaid(): View {
    const stored = this.list.views.find(({ id }) => id === this.viewId) ?? this.list.views[0];
    const own = this.overlays.filter(({ viewId }) => viewId === stored.id);
    return Object.assign({}, stored, ...own.map(({ settings }) => settings));
  }

  /** Whether what is shown differs from the view as it is stored. */
  get isOverlaid(): boolean {
    return this.overlays.some(({ viewId }) => viewId === this.view.id);
  }

  dropOverlays(): void {
    this.overlays = this.overlays.filter(({ viewId }) => viewId !== this.view.id);
    this.changed(false);
  }

  /** Takes the server's list. */
  adopt(fresh: List, rowsAreStale: boolean): void {
    if (fresh.revision < this.list.revision) return;
    const kind = (column?: Column) => column && `${column.type} ${column.result} ${column.withheld}`;
    const kinds = new Map(fresh.schema.fields.map((column) => [column.key, kind(column)]));
    const fits = (key: string) => kinds.has(key) && kinds.get(key) === kind(this.columnOf(key));
    for (const overlay of this.overlays) overlay.settings = fitted(overlay.settings, fits);
    Object.assign(this.list, { computing: undefined }, fresh);
    this.changed(rowsAreStale);
  }

  /** Resolves to the id in the trash of what the change removed. */
  async changeList(changes: object): Promise<string | null> {
    const { reply, headers } = await exchange<{ data: List }>("PUT", this.url, { ...habits, ...changes });
    this.adopt(reply.data, true);
    return headers.get("X-Trash-Id");
  }

  /** All the columns are sent, so they are worked out only once the change before has been answered. */
  changeColumns(fields: () => Partial<Column>[], more: object = {}): Promise<string | null> {
    const change = this.changingColumns.then(() => this.changeList({ schema: { fields: fields() }, ...more }));
    this.changingColumns = change.catch(() => {});
    return change;
  }

  showView(viewId: string): void {
    this.viewId = viewId;
    this.search = "";
    this.changed(true);
  }

  searchFor(words: string): void {
    if (words === this.search) return;
    this.search = words;
    this.changed(true);
  }

  /** It shows at once. An editor's change is stored for everyone, and taken back if it is refused. */
  async changeView(settings: Partial<View>, viewId = this.view.id): Promise<void> {
    const overlay = { viewId, settings };
    this.overlays.push(overlay);
    this.changed(false);
    if (!this.mayEdit) return;
    try {
      await this.edits.inTurn(async () => {
        const { data } = await api<{ data: View }>("PATCH", `${this.url}/views/${viewId}`, settings);
        this.list.views = this.list.views.map((view) => (view.id === viewId ? data : view));
      });
    } finally {
      this.overlays = this.overlays.filter((other) => other !== overlay);
      this.changed(false);
    }
  }

  /** The query for the rows that are shown. `more` must hold too, and `instead` replaces the view's settings. */
  selection(more: Filter[] = [], instead?: Partial<View>): URLSearchParams {
    const { id, layout, filters, match, sorts, tableGroup, totals, hidden } = { ...this.view, ...instead };
    const query = new URLSearchParams(more.map(({ key, operator, value }) => [`${key}.${operator}`, value]));
    const unsaved = JSON.stringify({ layout, filters, match, sorts, tableGroup, totals, hidden });
    query.set("$view", instead || this.isOverlaid ? unsaved : id);
    query.set("timeZone", habits.timeZone);
    if (this.search) query.set("$q", this.search);
    return query;
  }

  /** Whether some of the list's rows may be left out. */
  get isNarrowed(): boolean {
    return this.view.filters.length > 0 || this.search !== "";
  }

  /** What a new row needs in order to show under the filters. */
  impliedCells(): Cells {
    return impliedBy(this.view, (key) => this.columnOf(key));
  }
}
