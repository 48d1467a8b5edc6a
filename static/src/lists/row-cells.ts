/** The cells of the row in the panel. They save as they are typed, and follow other people's changes. */
import { showStatus } from "../lib/autosave";
import { all, h } from "../lib/dom";
import { type Control, control, controlForTyped, readOnlyControl } from "./controls";
import type { ListModel } from "./model";
import { type Column, isEditable, type Row, type Value, valueIn } from "./types";
import { reasonsFor, unsavedCells } from "./unsaved";

const PAUSE_MS = 500;
/** Text of another shape may be half typed, and would be refused. It is sent on leaving the field. */
const WHOLE: Record<string, RegExp> = {
  number: /^-?\d+(\.\d+)?%?$/,
  email: /^[^\s@]+@[^\s@]+\.[a-z]{2,}$/i,
  url: /^https?:\/\/[\w-]+(\.[\w-]+)*\.[a-z]{2,}(\/\S*)?$/i,
  date: /^[12]\d{3}-/,
  datetime: /^[12]\d{3}-/,
};

const same = (one: unknown, other: unknown) => JSON.stringify(one) === JSON.stringify(other);

function looksWhole({ type, required }: Column, value: Value): boolean {
  if (value === "" || value === null) return !required;
  return WHOLE[type]?.test(String(value)) ?? true;
}

class Field {
  readonly control: Control;
  /** The stored value that the reader has seen, which a write may replace. */
  private seen: Value;
  private shown: unknown;
  private isSent = false;
  isTyped = false;
  private timer = 0;
  private reason = h("span");
  private refusal = h(
    "div",
    { class: "row-refusal" },
    this.reason,
    h("button", { type: "button", class: "button quiet", onclick: () => this.sendAgain() }, "Save"),
  );

  constructor(
    private model: ListModel,
    public column: Column,
    private row: Row,
    name: string,
    private report: () => void,
  ) {
    const { key } = column;
    const [value, refused] = [valueIn(model.edits.cellsOf(row), key), unsavedCells(model, row.id)];
    this.seen = valueIn(row.rowData, key);
    if (!model.mayEdit || !isEditable(column)) this.control = readOnlyControl(column, value, row);
    else if (Object.hasOwn(refused, key))
      this.control = controlForTyped(model, column, refused[key], name, row);
    else this.control = control(model, column, value, name, row);
    this.shown = Object.hasOwn(refused, key) ? undefined : this.lookOf(row);
    // These fields have no border to show where they are.
    for (const box of all<HTMLInputElement>('textarea, input[type="text"]', this.control.element))
      box.placeholder = "Empty";
    this.control.onChange((typed, isSettled) => this.changed(typed, isSettled));
    this.control.element.addEventListener("focusout", () => {
      this.send();
      setTimeout(() => this.show(this.row));
    });
  }

  get hasFocus(): boolean {
    return this.control.element.contains(document.activeElement);
  }

  private get isBeingWritten(): boolean {
    return (
      this.hasFocus &&
      Boolean(document.activeElement?.matches('textarea, input:not([type="checkbox"], [role="combobox"])'))
    );
  }

  private lookOf(row: Row): unknown {
    return [valueIn(this.model.edits.cellsOf(row), this.column.key), row.references?.[this.column.key]];
  }

  private changed(typed: Value, isSettled: boolean): void {
    clearTimeout(this.timer);
    // A date field calls each digit settled, and a field of text says so again when it is left.
    const isDate = this.column.type.startsWith("date");
    const isText = typeof typed === "string" && this.column.type !== "select";
    if (isSettled && !isDate) {
      this.isTyped ||= !isText;
      this.send();
      return;
    }
    this.isTyped = true;
    if (looksWhole(this.column, typed)) this.timer = setTimeout(() => this.send(), PAUSE_MS);
    this.report();
  }

  send(): void {
    clearTimeout(this.timer);
    if (!this.isTyped) return;
    const { key } = this.column;
    const asSeen = { ...this.row, rowData: { ...this.row.rowData, [key]: this.seen } };
    [this.isTyped, this.isSent, this.shown] = [false, true, undefined];
    this.model.edits.set([[asSeen, { [key]: this.control.read() }]]);
    this.report();
  }

  private sendAgain(): void {
    this.isTyped = true;
    this.send();
  }

  /** It may have been typed in the table. */
  private showRefusal(): void {
    const typed = valueIn(unsavedCells(this.model, this.row.id), this.column.key);
    if (!this.isTyped && !same(typed, this.control.read())) this.control.set(typed, this.row);
    this.control.element.append(this.refusal);
  }

  /** The reply to one of this tab's own writes. */
  stored(row: Row): void {
    if (this.isSent) this.seen = valueIn(row.rowData, this.column.key);
    this.isSent &&= !same(valueIn(this.model.edits.cellsOf(row), this.column.key), this.seen);
  }

  show(row: Row): void {
    const { key } = this.column;
    const [stored, look] = [valueIn(row.rowData, key), this.lookOf(row)];
    const current = valueIn(this.model.edits.cellsOf(row), key);
    const isRefused = this.model.mayEdit && Object.hasOwn(unsavedCells(this.model, row.id), key);
    this.row = row;
    if (!isRefused) this.refusal.remove();
    else {
      if (!this.refusal.parentElement) this.showRefusal();
      this.reason.textContent = `Not saved. ${valueIn(reasonsFor(this.model, row.id), key) ?? ""}`;
      // The refusal has said what is there now, so the next write may replace it.
      [this.seen, this.isSent, this.shown] = [stored, false, undefined];
      return;
    }
    // The server's spelling of what is being typed, such as 1 for "1.", waits until the field is left.
    const isOwn = !same(current, stored) || same(stored, this.seen);
    if (this.isTyped || (this.isBeingWritten && isOwn)) return;
    this.seen = stored;
    if (same(look, this.shown)) return;
    this.shown = look;
    this.control.set(current, row);
  }
}

export class RowCells {
  readonly element = h("div", { class: "row-cells", role: "group", "aria-label": "Cells" });
  private fields = new Map<string, Field>();
  private listening = new AbortController();
  private made = 0;

  constructor(
    private model: ListModel,
    private row: Row,
  ) {
    const { signal } = this.listening;
    addEventListener("pagehide", () => this.send(), { signal, capture: true });
    document.addEventListener("visibilitychange", () => this.send(), { signal });
    document.addEventListener("unsent", () => this.show(this.row), { signal });
    this.element.addEventListener("keydown", ({ key, target, isComposing }) => {
      if (key === "Enter" && !isComposing && target instanceof HTMLInputElement) this.send();
    });
  }

  show(row: Row): void {
    this.row = row;
    const fields = this.model.columns().map((column) => this.fieldFor(column));
    this.fields = new Map(fields.map((field) => [field.column.key, field]));
    const wanted = fields.map((field) => field.control.element);
    for (const child of [...this.element.children])
      if (!wanted.includes(child as HTMLElement)) child.remove();
    for (const [index, element] of wanted.entries()) {
      const there = this.element.children[index] ?? null;
      if (there !== element) this.element.insertBefore(element, there);
    }
    for (const field of fields) field.show(row);
  }

  stored(row: Row): void {
    for (const field of this.fields.values()) field.stored(row);
  }

  stop(): void {
    this.listening.abort();
    this.send();
  }

  /** One whose column has changed is made anew, but not while it is in use. */
  private fieldFor(column: Column): Field {
    const field = this.fields.get(column.key);
    if (field && (same(field.column, column) || field.hasFocus || field.isTyped)) return field;
    return new Field(this.model, column, this.row, `row-cell-${this.made++}`, () => this.report());
  }

  private send(): void {
    for (const field of this.fields.values()) field.send();
  }

  private report(): void {
    const isTyped = [...this.fields.values()].some((field) => field.isTyped);
    if (isTyped) showStatus("saving", "Saving…", this);
    else showStatus("saved", "Saved", this);
  }
}
