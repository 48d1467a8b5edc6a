/** The spreadsheet: its lines, its selection and the cell that is being edited. */
import { h, one, randomId } from "../lib/dom";
import { attempt, toast } from "../lib/toast";
import { Windowed } from "../lib/windowed";
import { Arranging, lacksRequired } from "./arranging";
import { Block } from "./block";
import { editCell } from "./cell-editor";
import { WITHHELD } from "./cells";
import { Cursor } from "./cursor";
import { newId } from "./edits";
import { followRow, openRow, openRowById } from "./form";
import { headings, layOut } from "./header";
import type { Layout } from "./layout";
import { type Line, Lines } from "./lines";
import type { ListModel } from "./model";
import { tellIfOutOfView } from "./out-of-view";
import { Rows } from "./rows";
import { drawLine } from "./table-lines";
import { TotalsRow } from "./totals";
import { type Column, isEditable, type Row, type Value, valueIn } from "./types";

const LINE_HEIGHT = 32;

function whyEmpty(model: ListModel): string {
  if (model.view.filters.some(({ key }) => model.columnOf(key)?.withheld)) return "This view is filtered by a list that is in the trash, or that you cannot open.";
  return model.isNarrowed ? "No rows match." : "This list has no rows yet.";
}

export class Table implements Layout {
  readonly lineHeight = LINE_HEIGHT;
  readonly head = h("div", { role: "row", class: "grid-head", "aria-rowindex": 1 });
  readonly body = h("div", { role: "rowgroup" });
  readonly grid = h("div", { class: "grid", role: "grid", tabindex: 0, "aria-label": "Rows", "aria-multiselectable": "true" }, this.head, this.body);
  readonly sheet = h("div", { class: "sheet" }, this.grid);
  readonly lines: Lines;
  readonly cursor: Cursor;
  readonly arranging: Arranging;
  /** Ends when the table leaves the screen. */
  readonly life = new AbortController();
  private rows: Rows;
  private totals: TotalsRow;
  // The headings and the totals each cover a line.
  private window = new Windowed(this.sheet, this.body, LINE_HEIGHT, (index) => this.marked(drawLine(this.model, this.lines, index), index), 2 * LINE_HEIGHT);
  private nothing = h("p", { class: "grid-nothing muted", hidden: true });
  private fillHandle = h("span", { class: "fill-handle", title: "Drag to fill down", "aria-hidden": "true" });
  private activeId = `cell-${randomId()}`;
  private drawnHeading = "";
  private fetching = false;
  private editor?: { field: HTMLElement; finish?(): void };
  /** A row that an edit here may have moved or filtered out. It stays in sight until the cursor leaves it. */
  private held?: { row: Row; under: string };
  /** The row that the next cell typed on an empty line makes. A picker may save after the next cell has been opened. */
  private draft?: { section: string; row?: Row };
  /** New rows, until they have been left. By then they may match the filters. */
  private added = new Map<string, Row>();
  private refusal?: HTMLElement;
  private stopListening: () => void;

  constructor(readonly model: ListModel, element: HTMLElement) {
    this.rows = new Rows(model);
    this.lines = new Lines(model, this.rows);
    this.cursor = new Cursor(model, this.lines);
    this.arranging = new Arranging(model, this.rows, this.lines);
    this.totals = new TotalsRow(model);
    this.grid.ariaReadOnly = String(!model.mayEdit);
    this.sheet.append(this.nothing, this.totals.element);
    this.sheet.addEventListener("scroll", () => this.fetchVisible(), { passive: true });
    this.sheet.addEventListener("focusout", () => setTimeout(() => (this.drawHeading(), this.settle())));
    this.head.addEventListener("focusin", ({ target }) => (target as Element).matches("button:focus-visible") && this.focus());
    this.stopListening = model.edits.whenStored((rows, deleted) => this.stored(rows, deleted));
    element.append(this.sheet);
  }

  update(rowsAreStale: boolean): void {
    if (rowsAreStale) this.rows.expire();
    this.draw();
    void this.fetchVisible();
  }

  destroy(): void {
    this.life.abort();
    this.editor?.finish?.();
    this.stopListening();
  }

  /** In the group that the cursor is in, if rows can be typed there. */
  addRow(): void {
    const own = this.lines.at(this.cursor.at.line)?.section;
    const section = own?.takesRows ? own : this.lines.at(this.lines.count - 1)!.section;
    this.lines.fold(section, false);
    this.lines.arrange();
    this.draw();
    this.typeIn(`new ${section.key}`);
  }

  /** Opens the first cell of that line that can be typed in. */
  typeIn(name: string): void {
    const [line, column] = [this.lines.indexOf(name), this.model.shownColumns().findIndex(isEditable)];
    if (line === undefined) return;
    this.focus();
    this.cursor.select({ line, column });
    this.showCursor();
    if (column < 0) void this.openRow();
    else if (this.column?.type !== "boolean") this.edit(false);
  }

  focus = () => this.grid.focus({ preventScroll: true });

  get column(): Column | undefined {
    return this.model.shownColumns().at(this.cursor.at.column);
  }

  get line(): Line | undefined {
    return this.lines.at(this.cursor.at.line);
  }

  get row(): Row | undefined {
    return this.lines.rowAt(this.cursor.at.line);
  }

  get block(): Block {
    return new Block(this.model, this.rows, this.lines, this.cursor.bounds);
  }

  get activeCell(): HTMLElement | null {
    return one(".active-cell", this.grid);
  }

  get pageLines(): number {
    return Math.max(1, this.window.pageRows - 2);
  }

  private stored(rows: Row[], deleted: string[]): void {
    const unconfirmed = this.rows.unconfirmed();
    for (const row of rows) if (unconfirmed.has(row.id) || this.added.has(row.id)) this.added.set(row.id, row);
    for (const id of deleted) this.added.delete(id);
    this.rows.stored(rows);
    const { row } = this;
    this.held = row && this.rows.shifted && rows.some(({ id }) => id === row.id) ? { row, under: this.model.selecting } : undefined;
    if (!this.settle()) void attempt(() => this.rows.fetchTotals().then(() => this.draw()));
  }

  /** Lets edited rows go where the view's filters, sorts and groups put them. Whether it did. */
  private settle(): boolean {
    const isInUse = this.editor || this.sheet.contains(document.activeElement) || one('[role="menu"]');
    if (!isInUse || this.held?.row.id !== this.row?.id) this.held = undefined;
    if (this.held || this.model.edits.dirty) return false;
    void tellIfOutOfView(this.model, [...this.added.values()], (id) => openRowById(this.model, id));
    this.added.clear();
    if (!this.rows.shifted) return false;
    this.update(true);
    return true;
  }

  /** Without it, what is typed next would land in the row that has taken its place. */
  private keepHeldRow(): void {
    const { held, line } = this;
    if (!held || !line || held.under !== this.model.selecting || this.lines.indexOf(held.row.id) !== undefined) return;
    this.lines.insert([held.row], line);
    this.rows.shifted = true;
    this.draw();
  }

  private async fetchVisible(): Promise<void> {
    const wanted = () => {
      const first = Math.max(0, Math.floor(this.sheet.scrollTop / LINE_HEIGHT) - 20);
      return this.lines.offsets(first, first + this.window.pageRows + 60);
    };
    const isWanting = () => !this.life.signal.aborted && !this.rows.has(wanted());
    if (this.fetching || !isWanting()) return;
    this.fetching = true;
    await attempt(async () => {
      while (isWanting()) await this.rows.fetchNext(wanted()).then(() => this.draw());
      this.keepHeldRow();
      this.cursor.pin();
    });
    this.fetching = false;
  }

  draw(): void {
    if (this.life.signal.aborted) return;
    const { model, rows, cursor } = this;
    const { line } = cursor.at;
    this.lines.arrange();
    cursor.follow();
    layOut(model, this.sheet);
    this.drawHeading();
    this.totals.draw(rows.totals);
    this.grid.ariaRowCount = String(this.lines.count + 1);
    this.window.reset(this.lines.count);
    this.nothing.hidden = !rows.loaded || rows.total > 0 || (model.mayEdit && !model.isNarrowed);
    this.nothing.textContent = whyEmpty(model);
    if (rows.loaded || !model.isNarrowed) model.showCount(rows.loaded ? rows.total : model.list.rowCount);
    // What is being typed stays under the typist's eyes.
    if (this.editor) this.sheet.scrollTop += (cursor.at.line - line) * LINE_HEIGHT;
    this.markAll();
    this.placeEditor();
  }

  private drawHeading(): void {
    const heading = JSON.stringify([this.model.shownColumns(), this.model.view.sorts]);
    if (heading === this.drawnHeading || one(".renaming", this.head)) return;
    this.head.replaceChildren(...headings(this.model, this.sheet, this.focus));
    this.drawnHeading = heading;
    this.marked(this.head, -1);
  }

  private marked(element: HTMLElement, index: number): HTMLElement {
    const [{ at, bounds }, isGroup] = [this.cursor, element.dataset.line === "heading"];
    for (const cell of element.querySelectorAll<HTMLElement>(":scope > [data-column], :scope > .group-name")) {
      const column = isGroup ? at.column : Number(cell.dataset.column);
      const isSelected = !isGroup && index >= bounds.top && index <= bounds.bottom && column >= bounds.left && column <= bounds.right;
      const isActive = index === at.line && column === at.column;
      cell.ariaSelected = isSelected ? "true" : null;
      cell.classList.toggle("active-cell", isActive);
      cell.id = isActive ? this.activeId : "";
      if (isSelected && index === bounds.bottom && column === bounds.right && element.dataset.line === "row" && this.model.mayEdit) cell.append(this.fillHandle);
    }
    return element;
  }

  private markAll(): void {
    this.fillHandle.remove();
    for (const [index, element] of [[-1, this.head] as const, ...this.window.drawn()]) this.marked(element, index);
    this.grid.setAttribute("aria-activedescendant", this.activeCell ? this.activeId : "");
  }

  /** To be called when the cursor has moved. */
  showCursor(scrolls = true): void {
    const { sheet, cursor } = this;
    if (scrolls && cursor.at.line >= 0) this.window.reveal(cursor.at.line);
    this.markAll();
    this.settle();
    if (this.row) followRow(this.model, this.row);
    const cell = this.activeCell;
    const { frozen } = this.model.view;
    if (!scrolls || !cell?.dataset.column || (frozen && cursor.at.column === 0)) return;
    const [gutter, first] = cell.parentElement!.children as HTMLCollectionOf<HTMLElement>;
    const covered = gutter.offsetWidth + (frozen ? first.offsetWidth : 0);
    sheet.scrollLeft = Math.min(Math.max(sheet.scrollLeft, cell.offsetLeft + cell.offsetWidth - sheet.clientWidth), cell.offsetLeft - covered);
  }

  fold(isFolded?: boolean): void {
    if (this.line) this.lines.fold(this.line.section, isFolded);
    this.update(false);
  }

  openRow(): Promise<void> {
    return openRow(this.model, this.row ?? null, this.line && !this.row ? this.lines.cellsFor(this.line.section) : {});
  }

  /** `fresh` is for a typed key, which replaces the value. */
  edit(fresh: boolean): void {
    const { model, column, line } = this;
    const { row } = this;
    if (line?.kind === "heading") return fresh ? undefined : this.fold();
    if (!model.mayEdit) return fresh ? undefined : void this.openRow();
    if (!column || !line || (!row && line.kind !== "new")) return;
    if (!isEditable(column)) return this.refuse(column);
    const implied = { ...model.impliedCells(), ...this.lines.cellsFor(line.section) };
    if (!row && lacksRequired(model, implied, column.key)) return void this.openRow();
    let seen = valueIn(row ? model.edits.cellsOf(row) : {}, column.key);
    if (this.draft?.row || this.draft?.section !== line.section.key) this.draft = { section: line.section.key };
    const target = row ? { ...this.draft, row } : this.draft;
    const save = (typed: Value) => {
      if (target.row) model.edits.set([[target.row, { [column.key]: typed }, { [column.key]: seen }]]);
      else this.add((target.row = { id: newId(), rowData: { ...implied, [column.key]: typed } }), target.section);
      seen = typed;
    };
    if (column.type === "boolean" && !fresh) return save(seen !== true);
    this.showCursor();
    const place = (field: HTMLElement) => {
      this.editor = { field };
      this.placeEditor();
      this.sheet.append(field);
    };
    const finish = editCell({ model, row, column, value: seen, fresh, place, save, closed: (event) => this.editorClosed(event) });
    if (this.editor) this.editor.finish = finish;
  }

  /** The row takes the line on which it was typed, and the cursor if that is still there. */
  private add(row: Row, sectionKey: string): void {
    const index = this.lines.indexOf(`new ${sectionKey}`) ?? this.lines.count - 1;
    const { section } = this.lines.at(index)!;
    this.lines.insert([row], { section, offset: section.offset + section.count });
    if (index === this.cursor.at.line) this.cursor.pin();
    this.model.edits.set([], [row]);
  }

  private refuse({ label, withheld }: Column): void {
    if (!this.refusal?.isConnected) this.refusal = toast(withheld ? WITHHELD : `“${label}” is worked out for you, and cannot be typed in`);
  }

  private placeEditor(): void {
    const cell = this.activeCell;
    if (!this.editor || !cell?.dataset.column) return;
    Object.assign(this.editor.field.style, { top: `${(this.cursor.at.line + 1) * LINE_HEIGHT}px`, left: `${cell.offsetLeft}px`, width: `${cell.offsetWidth}px` });
  }

  private editorClosed(event?: KeyboardEvent): void {
    if (event || this.editor?.field.contains(document.activeElement)) this.focus();
    this.editor = undefined;
    if (event?.key === "Enter") this.cursor.nextLine();
    else if (event?.key === "Tab") this.cursor.tab(event.shiftKey ? -1 : 1, true);
    else if (event) this.cursor.press(event, this.pageLines);
    if (event) this.showCursor();
  }
}
