/** Changes to rows. They show at once, wait on this device until the server has them, and can be undone. */
import { api, ApiError, exchange } from "../lib/api";
import { Autosave } from "../lib/autosave";
import { counted } from "../lib/numbers";
import { copy, toast } from "../lib/toast";
import { offerUndo } from "../trash/undo";
import { dateOrderFor } from "./date-order";
import { type Misfit, Sifted } from "./misfits";
import { addUnsaved, supersede, unsavedRows } from "./unsaved";
import { type Cells, habits, isReferring, isWritten, itemsIn, type Row, valueIn } from "./types";
import type { List, OpenList } from "./views";
import { allWaiting, type Batch, shelf, typedIn, type Waiting } from "./waiting";

const DIGITS = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";
/** A larger block goes without what it replaces, which could double its size. */
const MOST_COMPARED = 100;
/** The refused cells of more rows than this would bury the table, and are offered as text. */
const MOST_WAITING = 50;
let lastTime = 0;

/** The browser names a new row, so that sending it twice adds it once. */
export function newId(): string {
  const time = (lastTime = Math.max(lastTime + 1, Date.now()));
  const digits = [...time.toString(32).padStart(10, "0")].map((digit) => parseInt(digit, 32));
  return [...digits, ...crypto.getRandomValues(new Uint8Array(16))].map((digit) => DIGITS[digit % 32]).join("");
}

/** The stored words that these cells replace. The server refuses to replace any others. */
function wordsReplaced(model: OpenList, stored: Cells, cells: Cells): Cells {
  const written = Object.keys(cells).filter((key) => isWritten(model.columnOf(key)?.type ?? ""));
  return Object.fromEntries(written.map((key) => [key, valueIn(stored, key)]));
}

/** The server adds and removes only the ids that differ from these, so two people's choices both stand. */
function idsReplaced(model: OpenList, seen: Cells, cells: Cells): Cells {
  const written = Object.keys(cells).filter((key) => isReferring(model.columnOf(key)?.type ?? "") && Array.isArray(cells[key]));
  return Object.fromEntries(written.map((key) => [key, itemsIn(valueIn(seen, key))]));
}

/** A row, its new cells, and the ids that the writer chose among, if the row may have changed since. */
type Change = [row: Row, cells: Cells, seen?: Cells];

type StoreListener = (rows: Row[], deleted: string[]) => void;

/** A page may show a list twice. The first to open sends what an earlier visit left waiting. */
const resumed = new Set<string>();

export class Edits extends Autosave {
  protected source = {};
  private waiting: Waiting[];
  private undone: [Batch, Batch][] = [];
  private done: [Batch, Batch][] = [];
  private storeListeners = new Set<StoreListener>();
  private refusal?: HTMLElement;

  constructor(private model: OpenList) {
    super();
    this.waiting = allWaiting().filter(({ listId }) => listId === model.list.id && !resumed.has(listId));
    resumed.add(model.list.id);
    this.typed = this.waiting.length;
    this.report();
    document.addEventListener("unsent", () => this.report());
  }

  /** It is called with the rows as the server stored them. Returns what stops the listening. */
  whenStored(listener: StoreListener): () => void {
    this.storeListeners.add(listener);
    return () => void this.storeListeners.delete(listener);
  }

  /** For another request that must not cross those for the rows and the list. */
  inTurn(work: () => Promise<void>): Promise<void> {
    return this.enqueue(work);
  }

  protected hasUnsent(): boolean {
    return !this.model.closed && unsavedRows(this.model).length > 0;
  }

  get count(): number {
    return this.typed;
  }

  /** With what has been typed over it and not yet stored. */
  cellsOf(row: Row): Cells {
    const edits = this.waiting.flatMap(({ rows }) => rows.filter(({ id }) => id === row.id));
    return edits.reduce((cells, { data }) => ({ ...cells, ...data }), row.rowData);
  }

  set(changes: Change[], added: Row[] = []): void {
    const { rows, inverse } = this.writing(changes, added);
    if (rows.length) this.record({ rows, delete: [] }, inverse, false);
  }

  /** Like `set`, but a cell that is refused does not take the others with it. */
  paste(changes: Change[], added: Row[]): void {
    const { rows, inverse } = this.writing(changes, added);
    if (rows.length) this.record({ rows, delete: [], pasted: true }, inverse, false);
  }

  /** Adds rows in front of the row `before`. Null is last. */
  insert(added: Row[], before: string | null): void {
    const { rows, inverse } = this.writing([], added);
    this.record({ rows: rows.map((row) => ({ ...row, before })), delete: [] }, inverse, false);
  }

  /** Changes rows and puts them in front of `before`, if that is given. Undo puts them in front of `formerly`. */
  move(changes: Change[], before: string | null | undefined, formerly: string | null): void {
    const { rows, inverse } = this.writing(changes, []);
    if (before !== undefined) inverse.rows = inverse.rows.map((row) => ({ ...row, before: formerly }));
    this.record({ rows: rows.map((row) => ({ ...row, before })), delete: [] }, inverse, false);
  }

  private writing(changes: Change[], added: Row[]): { rows: Batch["rows"]; inverse: Batch } {
    const before = ([row, cells]: Change) => Object.fromEntries(Object.keys(cells).map((key) => [key, valueIn(this.cellsOf(row), key)]));
    const was = ([row, data, seen]: Change) => ({ ...wordsReplaced(this.model, row.rowData, data), ...idsReplaced(this.model, seen ?? this.cellsOf(row), data) });
    const rows = [
      ...changes.map((change) => ({ id: change[0].id, data: change[1], was: changes.length > MOST_COMPARED ? undefined : was(change) })),
      ...added.map(({ id, rowData }) => ({ id, data: rowData })),
    ];
    return { rows, inverse: { rows: changes.map((change) => ({ id: change[0].id, data: before(change) })), delete: added.map(({ id }) => id) } };
  }

  remove(rows: Row[]): void {
    const back = { rows: rows.map((row) => ({ id: row.id, data: this.cellsOf(row) })), delete: [] };
    this.record({ rows: [], delete: rows.map(({ id }) => id), announced: true }, back, true);
  }

  undo = () => this.replay(this.done, this.undone);
  redo = () => this.replay(this.undone, this.done);

  private replay(from: [Batch, Batch][], to: [Batch, Batch][]): void {
    const step = from.pop();
    if (!step) return;
    to.push([step[1], step[0]]);
    this.submit(step[1], true);
  }

  private record(batch: Batch, inverse: Batch, reshuffles: boolean): void {
    this.done = [...this.done.slice(-100), [batch, inverse]];
    this.undone = [];
    this.submit(batch, reshuffles);
  }

  private submit(batch: Batch, reshuffles: boolean): void {
    this.waiting.push({ ...batch, key: newId(), listId: this.model.list.id });
    this.changed();
    this.keep();
    void this.flush();
    this.model.changed(reshuffles);
  }

  protected keepLocally = () => this.waiting.every((batch) => shelf.put(batch.key, batch));
  protected leave = () => void this.keep();

  protected async deliver(): Promise<void> {
    while (this.waiting.length) {
      const batch = this.waiting[0];
      const sifted = new Sifted(batch);
      const answer = await this.write(batch, sifted);
      const reply = answer?.reply;
      if (answer && batch.announced) this.announce(batch, answer.headers.get("X-Trash-Id"));
      shelf.remove(this.waiting.shift()!.key);
      this.confirmed += 1;
      if (reply) this.stored({ ...batch, rows: sifted.rows }, reply.rows, reply.list);
      if (reply && sifted.misfits.size) this.leftOut(batch, sifted.misfits);
      if (!reply || sifted.misfits.size) this.model.changed(true);
    }
  }

  /** Resolves to nothing if all of it is refused. */
  private async write(batch: Batch, sifted: Sifted) {
    const dateOrder = dateOrderFor(this.model.list.schema.fields, batch.rows.map(({ data }) => data));
    for (;;) {
      // Someone else may just have deleted a row that was typed in here.
      const body = { rows: sifted.rows, delete: batch.delete, fromText: true, fromTrash: true, ...habits, dateOrder };
      try {
        return await exchange<{ rows: Row[]; list: List }>("PATCH", `${this.model.url}/data`, body);
      } catch (error) {
        if (!(error instanceof ApiError) || error.worthRetrying || error.status === 401 || error.status === 404) throw error;
        if (!sifted.drop(error)) return void this.refused(batch, error);
      }
    }
  }

  private stored(batch: Batch, rows: Row[], fresh: List): void {
    const missedSome = fresh.revision > this.model.list.revision + 1;
    const broughtBack = !missedSome && fresh.rowCount > this.model.list.rowCount && batch.rows.every(({ was }) => was);
    if (broughtBack) toast("Someone had deleted that row. It is back, with what you typed.");
    supersede(this.model, batch.rows);
    this.buildOn(batch, rows);
    for (const listener of [...this.storeListeners]) listener(rows, batch.delete);
    this.model.adopt(fresh, missedSome || broughtBack);
  }

  /** Later edits of the same cells replace this tab's own words. */
  private buildOn(batch: Batch, stored: Row[]): void {
    const sent = new Map(batch.rows.map(({ id, data }, index) => [id, wordsReplaced(this.model, stored[index].rowData, data)]));
    for (const later of this.waiting) {
      later.rows = later.rows.map((row) => {
        const own = Object.entries(sent.get(row.id) ?? {}).filter(([key]) => Object.hasOwn(row.data, key));
        return row.was ? { ...row, was: { ...row.was, ...Object.fromEntries(own) } } : row;
      });
    }
    this.keep();
  }

  private announce(batch: Batch, trashId: string | null): void {
    offerUndo(`${counted(batch.delete.length, "row")} moved to the trash`, trashId, () => {
      this.done = this.done.filter(([made]) => made.delete !== batch.delete);
      return this.pull();
    });
  }

  private refused(batch: Batch, error: ApiError): void {
    const text = typedIn(batch);
    this.done = this.done.filter(([made]) => made.delete !== batch.delete);
    const isBlock = batch.rows.length > 1;
    this.sayRefusal(error.message, isBlock ? text : undefined);
    for (const { id, data } of isBlock ? [] : batch.rows) {
      addUnsaved(this.model, id, data, Object.fromEntries(Object.keys(data).map((key) => [key, error.message])));
    }
  }

  private leftOut(batch: Batch, misfits: Map<string, Misfit>): void {
    const all = [...misfits.values()];
    const count = all.reduce((sum, { cells }) => sum + Object.keys(cells).length, 0);
    const labels = [...new Set(all.flatMap(({ reasons }) => Object.keys(reasons)))].map((key) => `“${this.model.columnOf(key)?.label ?? key}”`);
    const summary = `${counted(count, "pasted cell")} did not fit and ${count === 1 ? "was" : "were"} left out (see ${labels.join(", ")}).`;
    const reason = Object.values(all[0].reasons)[0];
    if (misfits.size > MOST_WAITING) return this.sayRefusal(`${summary} ${reason}`, typedIn(batch));
    for (const [id, { cells, reasons }] of misfits) addUnsaved(this.model, id, cells, reasons);
    const isListed = all.some(({ cells }) => Object.values(cells).some((value) => value !== null && value !== ""));
    this.sayRefusal(`${summary} ${isListed ? "The reasons are above the table." : reason}`);
  }

  /** It takes the place of the one before, unless only that one has text to give back. */
  private sayRefusal(message: string, text?: string): void {
    const said = toast(message, text === undefined ? {} : { "Copy what was typed": () => copy(text) }, { stays: text !== undefined });
    if (text === undefined && this.refusal?.isConnected && this.refusal.querySelector("button")) return;
    this.refusal?.remove();
    this.refusal = said;
  }

  /** Shows what others have changed. */
  pull(): Promise<void> {
    return this.enqueue(async () => {
      const { model } = this;
      if (model.closed) return;
      const fresh = await api<{ data: List }>("GET", model.url).then(({ data }) => data, (error) => void (error.status === 404 && model.onAccessChanged()));
      // Access to a related list, and the filling in of computed cells, change without the revision.
      const state = ({ revision, schema, computing }: List) => JSON.stringify([revision, schema, computing]);
      if (fresh && fresh.role !== model.list.role) model.onAccessChanged();
      else if (fresh && state(fresh) !== state(model.list)) model.adopt(fresh, true);
      else if (fresh && JSON.stringify(fresh.views) !== JSON.stringify(model.list.views)) model.adopt(fresh, false);
    });
  }
}
