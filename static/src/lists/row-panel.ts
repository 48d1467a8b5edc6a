/** One row beside its list: its cells, its text, its comments and its history. A screen has one such panel. */
import { dockComments } from "../comments/signs";
import { recordView } from "../home/marks";
import { type ApiError, api } from "../lib/api";
import { h, iconButton, one } from "../lib/dom";
import { openMenu } from "../lib/menu";
import { attempt, copy } from "../lib/toast";
import { noteNoRow, noteRow, onArrival, type ShownRow } from "./addressing";
import { rowTitle } from "./candidates";
import { favoriteEntry, rowAddress } from "./commenting";
import { mayTrashRows } from "./dependents";
import type { ListModel } from "./model";
import { RowBody } from "./row-body";
import { RowCells } from "./row-cells";
import { RowHistory } from "./row-history";
import { type Row, valueIn } from "./types";

type Side = "previous" | "next";
type Neighbours = Record<Side, string | null>;
type Tab = "Comments" | "History";

const FILLS_SCREEN = "(max-width: 760px)";

let open: RowPanel | undefined;
/** Where the focus was before the first of a run of rows was opened. */
let opener: Element | null = null;
let lastTab: Tab = "Comments";

class RowPanel {
  readonly element: HTMLElement;
  readonly steps: Record<Side, HTMLButtonElement>;
  private title = h("h2", { dir: "auto" });
  private notice = h(
    "p",
    { class: "notice error", role: "status", hidden: true },
    "This row is in the trash.",
  );
  private comments = h("div", { class: "row-threads" });
  private tabs = (["Comments", "History"] as const).map((name) =>
    h("button", { type: "button", onclick: () => this.showTab(name) }, name),
  );
  private cells: RowCells;
  private body: RowBody;
  private history: RowHistory;
  private neighbours: Neighbours = { previous: null, next: null };
  private stoppers: (() => void)[];
  private turn = 0;

  constructor(
    readonly model: ListModel,
    public row: Row,
  ) {
    const people = h("span", { class: "people", role: "img", hidden: true });
    this.cells = new RowCells(model, row);
    this.body = new RowBody(model, row, people, closePanel);
    this.history = new RowHistory(model, row.id);
    this.steps = {
      previous: iconButton({ label: "Previous row", icon: "chevron-up", run: () => this.step("previous") }),
      next: iconButton({ label: "Next row", icon: "chevron-down", run: () => this.step("next") }),
    };
    const menu = iconButton({
      label: "Row actions",
      icon: "ellipsis",
      run: (button) => this.openMenu(button),
    });
    menu.ariaHasPopup = "menu";
    const header = h(
      "header",
      {},
      iconButton({ label: "Close the row", icon: "x", run: closePanel }),
      this.steps.previous,
      this.steps.next,
      h("a", { class: "label", href: this.url }, model.list.title),
      people,
      model.mayEdit && h("span", { class: "save-status", role: "status" }),
      iconButton({ label: "Go to the comments", icon: "message-square", run: () => this.goTo("Comments") }),
      iconButton({ label: "Go to the history", icon: "history", run: () => this.goTo("History") }),
      menu,
    );
    const tabs = h("div", { class: "row-tabs", role: "group", "aria-label": "Below the text" }, ...this.tabs);
    const head = h("div", { class: "row-head" }, this.title, this.cells.element);
    this.title.onclick = () => this.title.matches(".is-cell") && one("input", this.cells.element)?.focus();
    const parts = [head, this.body.element, tabs, this.comments, this.history.element];
    const scroller = h("div", { class: "row-scroll" }, this.notice, ...parts);
    const onkeydown = (event: KeyboardEvent) => this.onKey(event);
    this.element = h(
      "aside",
      { class: "row-panel", "aria-label": "Row", tabindex: -1, onkeydown },
      header,
      scroller,
    );
    this.stoppers = [
      model.onChange((isStale) => (isStale ? void this.fetch() : this.draw())),
      model.edits.whenStored((rows) => this.stored(rows)),
    ];
  }

  get url(): string {
    return `/list/${this.model.list.id}?row=${this.row.id}`;
  }

  /** Once it is on the screen. */
  async start(): Promise<void> {
    this.draw();
    this.showTab(lastTab);
    await this.model.edits.flush(); // A row that has just been typed may not be stored yet.
    if (open !== this) return;
    recordView(rowAddress(this.row));
    dockComments({ thing: rowAddress(this.row), holder: this.comments });
    await Promise.all([this.fetch(), this.findNeighbours()]);
  }

  stop(): void {
    for (const stop of this.stoppers) stop();
    this.turn += 1;
    this.cells.stop();
    this.body.stop();
    dockComments(undefined);
    this.element.remove();
  }

  private draw(): void {
    const rowData = this.model.edits.cellsOf(this.row);
    const title = rowTitle(this.model.columns(), { ...this.row, rowData });
    // A first cell that is one line of text is shown, and edited, as the heading.
    const [first] = this.model.columns();
    const text = first?.type === "text" ? String(valueIn(rowData, first.key) ?? "") : undefined;
    const isCell = text !== undefined && !text.includes("\n") && (this.model.mayEdit || text !== "");
    this.title.classList.toggle("is-cell", isCell);
    this.title.classList.toggle("muted", isCell && !text);
    this.title.textContent = isCell ? text || first.label : title;
    this.cells.show(this.row);
    this.body.show(this.row, title);
  }

  private stored(rows: Row[]): void {
    const own = rows.find(({ id }) => id === this.row.id);
    if (!own) return;
    this.cells.stored(own);
    this.adopt(own);
  }

  private adopt(row: Row): void {
    this.row = row;
    this.showTrashed(false);
    this.draw();
    this.history.outdated();
  }

  private showTrashed(isTrashed: boolean): void {
    this.notice.hidden = !isTrashed;
    for (const part of [this.body.element, this.comments, this.history.element]) part.inert = isTrashed;
  }

  /** A reply that this tab's own write has overtaken is asked for again. */
  private async fetch(): Promise<void> {
    const [{ edits, url }, turn] = [this.model, ++this.turn];
    await edits.settled();
    if (turn !== this.turn) return;
    const before = this.row;
    const reply = await api<{ data: Row }>("GET", `${url}/data/${this.row.id}`).catch((error: ApiError) => {
      if (error.status === 404 && turn === this.turn) this.showTrashed(!edits.dirty);
    });
    if (!reply || turn !== this.turn) return;
    if (this.row === before) this.adopt(reply.data);
    else await this.fetch();
  }

  /** A row that an edit has taken out of the view keeps those that it had. */
  private async findNeighbours(): Promise<void> {
    const url = `${this.model.url}/data/${this.row.id}/neighbours?${this.model.selection()}`;
    const reply = await api<{ neighbours: Neighbours | null }>("GET", url).catch(() => null);
    this.neighbours = reply?.neighbours ?? this.neighbours;
    this.steps.previous.ariaDisabled = String(!this.neighbours.previous);
    this.steps.next.ariaDisabled = String(!this.neighbours.next);
  }

  private step(side: Side): Promise<unknown> {
    return attempt(async () => {
      await this.findNeighbours();
      const id = this.neighbours[side];
      const reply = id && (await api<{ data: Row }>("GET", `${this.model.url}/data/${id}`));
      if (!reply || open !== this) return;
      replacePanel(this.model, reply.data).steps[side].focus();
    });
  }

  private onKey(event: KeyboardEvent): void {
    const side = ({ ArrowUp: "previous", ArrowDown: "next" } as Record<string, Side>)[event.key];
    const isInField = (event.target as Element).closest("select, textarea, [contenteditable]");
    if (!side || !event.altKey || event.defaultPrevented || isInField) return;
    event.preventDefault();
    void this.step(side);
  }

  private showTab(name: Tab): void {
    lastTab = name;
    for (const tab of this.tabs) tab.ariaPressed = String(tab.textContent === name);
    this.comments.hidden = name !== "Comments";
    this.history.setShown(name === "History");
  }

  private goTo(name: Tab): void {
    this.showTab(name);
    this.tabs[0].scrollIntoView({ block: "start" });
    const field = name === "Comments" && one("#new-comment textarea", this.comments);
    (field || this.tabs.find((tab) => tab.textContent === name))?.focus();
  }

  private openMenu(button: HTMLElement): void {
    const { model, row } = this;
    const showVersions = () => location.assign(`/page/${row.pageId}/history`);
    const trash = async () => {
      await model.edits.flush();
      if (!(await mayTrashRows(model.list.id, [row.id]))) return;
      closePanel();
      model.edits.remove([row]);
    };
    openMenu(button, [
      { label: "Copy link", icon: "link", run: () => copy(location.origin + this.url) },
      favoriteEntry(model, row),
      Boolean(row.pageId) && { label: "Versions of the text", icon: "history", run: showVersions },
      model.mayEdit && { label: "Move to trash", icon: "trash-2", danger: true, run: trash },
    ]);
  }
}

/** Where it fills the screen, the keyboard must not reach what it hides. */
function coverRest(): void {
  const isCovered = Boolean(open) && matchMedia(FILLS_SCREEN).matches;
  for (const part of document.querySelectorAll<HTMLElement>(".stage, .skip")) part.inert = isCovered;
}

const watched = new WeakSet<ListModel>();
/** By a list's id, where its rows were last opened. Forward opens them there again. */
const models = new Map<string, ListModel>();

function forget(model: ListModel): void {
  if (models.get(model.list.id) === model) models.delete(model.list.id);
  if (open?.model === model) closePanel();
}

function replacePanel(model: ListModel, row: Row): RowPanel {
  const before = open;
  open = undefined;
  before?.stop();
  const panel = new RowPanel(model, row);
  open = panel;
  document.body.append(panel.element);
  if (!watched.has(model)) model.onClose(() => forget(model));
  watched.add(model);
  models.set(model.list.id, model);
  noteRow({ listId: model.list.id, id: row.id, isInAddress: !model.embedded });
  coverRest();
  void attempt(() => panel.start());
  return panel;
}

export function showInPanel(model: ListModel, row: Row): void {
  // Its list would leave the screen with the text that it is in.
  if (open?.element.contains(document.activeElement) && model.embedded && model !== open.model) {
    location.assign(`/list/${model.list.id}?row=${row.id}`);
    return;
  }
  if (!open?.element.contains(document.activeElement)) opener = document.activeElement;
  const panel = open?.model === model && open.row.id === row.id ? open : replacePanel(model, row);
  panel.element.focus();
}

/** Moves a panel that is open, and not in use, to this row, and leaves the focus alone. */
export function followRow(model: ListModel, row: Row): void {
  if (open?.model !== model || open.element.contains(document.activeElement)) return;
  if (open.row.id !== row.id) replacePanel(model, row);
}

function closePanel(): void {
  const closing = open;
  if (!closing) return;
  const hadFocus = closing.element.contains(document.activeElement);
  open = undefined;
  closing.stop();
  noteNoRow();
  coverRest();
  const isThere = opener instanceof HTMLElement && opener.isConnected && opener !== document.body;
  if (hadFocus)
    (isThere ? (opener as HTMLElement) : (one(".grid") ?? one("main")))?.focus({ preventScroll: true });
}

async function arriveAt(wanted?: ShownRow): Promise<void> {
  const model = wanted && models.get(wanted.listId);
  if (!wanted || !model) return closePanel();
  if (open?.row.id === wanted.id) return;
  const { data } = await api<{ data: Row }>("GET", `${model.url}/data/${wanted.id}`);
  if (history.state?.row?.id === wanted.id) showInPanel(model, data);
}

// On the window, so that whatever else Escape may end has had its turn.
addEventListener("keydown", (event) => {
  if (event.key !== "Escape" || event.defaultPrevented || event.isComposing) return;
  if (!(event.target as Element).closest("dialog, .floating") && !one("dialog[open], .floating:popover-open"))
    closePanel();
});
onArrival((wanted) => void attempt(() => arriveAt(wanted)));
matchMedia(FILLS_SCREEN).addEventListener("change", coverRest);
