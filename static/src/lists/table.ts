/** The spreadsheet. Row -1 is the heading, and an editor has a row past the last, to type a new one in. */
import { commentSign } from "../comments/signs";
import { h, icon, one } from "../lib/dom";
import { DIVIDER, type Entry, openContextMenu, openMenu } from "../lib/menu";
import { counted } from "../lib/numbers";
import { attempt, copy } from "../lib/toast";
import { Windowed } from "../lib/windowed";
import { Block } from "./block";
import { editCell } from "./cell-editor";
import { cellContent } from "./cells";
import { commentsEntry, favoriteEntry, rowAddress } from "./commenting";
import { newId } from "./edits";
import { openRow } from "./form";
import { headings, layOut } from "./header";
import type { ListModel } from "./model";
import { Rows } from "./rows";
import { type Value, valueIn } from "./types";

const ROW_HEIGHT = 32;
const clamp = (value: number, least: number, most: number) => Math.max(least, Math.min(value, most));

export class Table {
  private head = h("div", { role: "row", class: "grid-head", "aria-rowindex": 1 });
  private body = h("div", { role: "rowgroup" });
  private grid = h("div", { class: "grid", role: "grid", tabindex: 0, "aria-label": "Rows", "aria-multiselectable": "true" }, this.head, this.body);
  readonly element = h("div", { class: "sheet" }, this.grid);
  private rows: Rows;
  private window = new Windowed(this.element, this.body, ROW_HEIGHT, (index) => this.drawRow(index), ROW_HEIGHT);
  private at = { row: 0, column: 0 };
  private anchor = this.at;
  private drawnHeading = "";
  private fetching = false;
  /** After Escape, Tab leaves the table. */
  private leaving = false;

  constructor(private model: ListModel, private showCount: (total: number) => void) {
    const { grid } = this;
    this.rows = new Rows(model);
    grid.ariaReadOnly = String(!model.mayEdit);
    this.model.edits.onStored = (rows) => this.rows.stored(rows);
    this.element.addEventListener("scroll", () => this.fetchVisible(), { passive: true });
    grid.addEventListener("keydown", (event) => event.target === grid && this.press(event));
    grid.addEventListener("mousedown", (event) => this.point(event));
    grid.addEventListener("mouseover", (event) => event.buttons === 1 && this.point(event));
    grid.addEventListener("dblclick", ({ target }) => (target as Element).closest('[role="gridcell"]') && (!this.model.mayEdit || this.column?.type !== "boolean") && this.edit(false));
    grid.addEventListener("contextmenu", (event) => this.body.contains(event.target as Node) && openContextMenu(event, this.entries()));
    this.head.addEventListener("focusin", ({ target }) => (target as Element).matches("button:focus-visible") && grid.focus({ preventScroll: true }));
    for (const name of ["copy", "cut", "paste"] as const) document.addEventListener(name, (event) => document.activeElement === grid && this.transfer(event));
  }

  update(rowsAreStale: boolean): void {
    if (rowsAreStale) this.rows.expire();
    layOut(this.model, this.grid);
    const heading = JSON.stringify([this.model.columns(), this.model.list.view.sort, this.model.list.view.order]);
    if (heading !== this.drawnHeading) this.head.replaceChildren(...headings(this.model, this.grid));
    this.drawnHeading = heading;
    this.draw();
    void this.fetchVisible();
  }

  addRow(): void {
    this.grid.focus();
    this.moveTo(this.rows.total, 0);
    this.edit(false);
  }

  private get height(): number {
    return this.rows.total + Number(this.model.mayEdit);
  }

  private get column() {
    return this.model.columns().at(this.at.column);
  }

  private get block(): Block {
    const [{ at, anchor }, { min, max }] = [this, Math];
    return new Block(this.model, this.rows, max(0, min(at.row, anchor.row)), max(at.row, anchor.row), min(at.column, anchor.column), max(at.column, anchor.column));
  }

  private async fetchVisible(): Promise<void> {
    const first = () => Math.max(0, Math.floor(this.element.scrollTop / ROW_HEIGHT) - 20);
    const last = () => first() + this.window.pageRows + 60;
    if (this.fetching) return;
    this.fetching = true;
    await attempt(async () => {
      while (!this.rows.has(first(), last())) await this.rows.fetchNext(first(), last()).then(() => this.draw());
    });
    this.fetching = false;
  }

  private draw(): void {
    this.at = this.inside(this.at);
    this.anchor = this.inside(this.anchor);
    this.grid.ariaRowCount = String(this.height + 1);
    this.window.reset(this.height);
    this.showCount(this.rows.total);
    this.markAll();
  }

  private inside = ({ row, column }: typeof this.at) => ({ row: clamp(row, -1, this.height - 1), column: clamp(column, 0, this.model.columns().length - 1) });

  private drawRow(index: number): HTMLElement {
    const [row, isNew] = [this.rows.at(index), index === this.rows.total];
    const data = row && this.model.edits.cellsOf(row);
    const cells = this.model.columns().map((column, at) =>
      h("div", { role: "gridcell", "data-column": at, "data-type": column.type }, ...(data ? cellContent(column, valueIn(data, column.key), row) : [])),
    );
    const number = h("div", { role: "rowheader" }, ...(isNew ? [icon("plus"), h("span", { class: "unseen" }, "New row")] : [String(index + 1), row && commentSign(rowAddress(row))]));
    const element = h("div", { role: "row", "aria-rowindex": index + 2, "aria-busy": !row && !isNew && "true" }, number, ...cells);
    this.mark(element, index);
    return element;
  }

  private mark(element: HTMLElement, index: number): void {
    const { top, bottom, left, right } = this.block;
    [...element.children].slice(1, this.model.columns().length + 1).forEach((cell, column) => {
      const selected = index >= top && index <= bottom && column >= left && column <= right;
      cell.ariaSelected = selected ? "true" : null;
      cell.id = index === this.at.row && column === this.at.column ? "active-cell" : "";
    });
  }

  private markAll(): void {
    for (const [index, element] of [[-1, this.head] as const, ...this.window.drawn()]) this.mark(element, index);
    this.grid.setAttribute("aria-activedescendant", one("#active-cell") ? "active-cell" : "");
  }

  private moveTo(row: number, column: number, extending = false): void {
    this.at = this.inside({ row: extending ? Math.max(0, row) : row, column });
    if (!extending) this.anchor = this.at;
    if (this.at.row >= 0) this.window.reveal(this.at.row);
    this.markAll();
    const [cell, view] = [one("#active-cell"), this.element];
    if (!cell) return;
    const gutter = (cell.parentElement!.firstChild as HTMLElement).offsetWidth;
    view.scrollLeft = Math.min(Math.max(view.scrollLeft, cell.offsetLeft + cell.offsetWidth - view.clientWidth), cell.offsetLeft - gutter);
  }

  private point(event: MouseEvent): void {
    const target = event.target as HTMLElement;
    const cell = target.closest<HTMLElement>('[role="gridcell"], [role="rowheader"]');
    const pressed = event.type === "mousedown";
    if (!cell || target.closest("a, .comment-sign") || (event.button === 2 && cell.ariaSelected) || (!pressed && document.activeElement !== this.grid)) return;
    const [row, column, again] = [Number(cell.parentElement!.ariaRowIndex) - 2, Number(cell.dataset.column ?? 0), cell.id === "active-cell"];
    event.preventDefault();
    const wasFocused = document.activeElement === this.grid;
    this.grid.focus({ preventScroll: true });
    this.moveTo(row, column, event.shiftKey || !pressed);
    if (!cell.dataset.column) (this.anchor = { ...this.anchor, column: this.model.columns().length - 1 }), this.markAll();
    else if (pressed && !event.button && (target.closest(".tick") || (again && wasFocused && matchMedia("(hover: none)").matches))) this.edit(false);
  }

  /** Whether the key was one that moves. */
  private move(event: KeyboardEvent): boolean {
    const { row, column } = this.at;
    const [far, page, width] = [event.ctrlKey || event.metaKey, this.window.pageRows - 1, this.model.columns().length];
    const [end, next] = [Math.max(0, this.rows.total - 1), row * width + column + (event.shiftKey ? -1 : 1)];
    const to = {
      ArrowUp: [far ? 0 : row - 1, column],
      ArrowDown: [far ? end : row + 1, column],
      ArrowLeft: [row, far ? 0 : column - 1],
      ArrowRight: [row, far ? width : column + 1],
      PageUp: [Math.max(0, row - page), column],
      PageDown: [row + page, column],
      Home: [far ? 0 : row, 0],
      End: [far ? end : row, width],
      Tab: !this.leaving && next >= 0 && next < this.height * width && [Math.floor(next / width), next % width],
    }[event.key];
    if (to) this.moveTo(to[0], to[1], event.shiftKey && event.key !== "Tab");
    return Boolean(to);
  }

  private press(event: KeyboardEvent): void {
    const { key, shiftKey } = event;
    const control = (event.ctrlKey || event.metaKey) && !event.altKey;
    const open = () => (this.at.row < 0 ? one("#active-cell button")?.click() : this.edit(false));
    const menu = () => openMenu(one("#active-cell") ?? this.grid, this.entries());
    const clear = () => this.model.mayEdit && this.at.row >= 0 && this.block.clear();
    const commands: Record<string, (() => unknown) | undefined> = control
      ? { z: shiftKey ? this.model.edits.redo : this.model.edits.undo, y: this.model.edits.redo, a: () => this.selectAll(), "/": menu, enter: () => this.openRow() }
      : { enter: open, f2: open, " ": open, delete: clear, backspace: clear, contextmenu: menu };
    const [moved, command] = [this.move(event), commands[key.toLowerCase()]];
    if (key !== "Shift") this.leaving = key === "Escape";
    if (moved || command) event.preventDefault();
    if (command) void attempt(command);
    // The key then lands in the field that has just taken the focus.
    else if (!control && ([...key].length === 1 || key === "Process" || key === "Dead")) this.edit(true), event.stopPropagation();
  }

  private selectAll(): void {
    [this.at, this.anchor] = [{ row: 0, column: 0 }, this.inside({ row: Math.max(0, this.rows.total - 1), column: Infinity })];
    this.markAll();
  }

  private edit(fresh: boolean): void {
    if (!this.model.mayEdit) return fresh ? undefined : void this.openRow();
    const { column } = this;
    let row = this.rows.at(this.at.row);
    if (!column || (!row && this.at.row !== this.rows.total)) return;
    if (!row && this.model.columns().some((other) => other.required && other !== column)) return void openRow(this.model, null);
    const value = row ? valueIn(this.model.edits.cellsOf(row), column.key) : null;
    const save = (typed: Value) => {
      if (row) return this.model.edits.set([[row, { [column.key]: typed }]]);
      this.rows.add((row = { id: newId(), rowData: { ...this.model.impliedCells(), [column.key]: typed } }));
      this.model.edits.set([], [row]);
    };
    if (column.type === "boolean" && !fresh) return save(value !== true);
    this.moveTo(this.at.row, this.at.column);
    const cell = one("#active-cell")!;
    const place = (field: HTMLElement) => {
      Object.assign(field.style, { top: `${(this.at.row + 1) * ROW_HEIGHT}px`, left: `${cell.offsetLeft}px`, width: `${cell.offsetWidth}px` });
      this.element.append(field);
    };
    const closed = (event?: KeyboardEvent) => {
      if (event || document.activeElement?.matches(".cell-editor")) this.grid.focus({ preventScroll: true });
      this.leaving = false;
      if (event?.key === "Enter") this.moveTo(this.at.row + 1, this.at.column);
      else if (event) this.move(event);
    };
    editCell({ model: this.model, row, column, value, fresh, place, save, closed });
  }

  private openRow(): Promise<void> {
    return openRow(this.model, this.rows.at(this.at.row) ?? null);
  }

  private transfer(event: ClipboardEvent): void {
    const [{ block }, pasted] = [this, event.clipboardData!.getData("text/plain")];
    event.preventDefault();
    if (this.at.row < 0 || !this.column) return;
    void attempt(async () => {
      if (event.type === "paste") return this.model.mayEdit && pasted && block.paste(pasted);
      await copy(await block.text());
      if (event.type === "cut" && this.model.mayEdit) await block.clear();
    });
  }

  private entries(): Entry[] {
    const { block } = this;
    const row = this.rows.at(this.at.row);
    const count = Math.min(block.bottom, this.rows.total - 1) - block.top + 1;
    const mayChange = this.model.mayEdit && count > 0;
    return [
      (this.model.mayEdit || count > 0) && { label: count > 0 ? "Open the row" : "Add a row", icon: "maximize-2", hint: "Ctrl Enter", run: () => this.openRow() },
      count === 1 && row !== undefined && commentsEntry(this.model, row),
      count === 1 && row !== undefined && favoriteEntry(this.model, row),
      count > 0 && { label: "Copy", icon: "copy", run: async () => copy(await block.text()) },
      mayChange && { label: "Clear", icon: "eraser", hint: "Delete", run: () => block.clear() },
      mayChange && DIVIDER,
      mayChange && { label: `Move ${counted(count, "row")} to trash`, icon: "trash-2", danger: true, run: () => block.deleteRows() },
    ];
  }
}
