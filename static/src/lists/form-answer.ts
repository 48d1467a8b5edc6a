/** A form view, as a member fills it in. What is typed stays on the device until it is sent. */
import { ApiError, api } from "../lib/api";
import { all, h, icon, one } from "../lib/dom";
import { keepUnsent, unsent } from "../lib/unsent";
import { type Control, control, controlForTyped } from "./controls";
import { newId } from "./edits";
import { USUAL_WORDS } from "./form-builder";
import { presetOf } from "./form-presets";
import type { ListModel } from "./model";
import { type Cells, type Column, habits, isEditable, type Value } from "./types";

const isBlank = (value: Value) =>
  Array.isArray(value) ? !value.length : value === null || value === false || String(value).trim() === "";

export class FormAnswer {
  readonly element = h("div", { class: "answer" });
  private readonly heading = h("header");
  private readonly fields = h("div");
  private readonly refusal = h("p", { class: "notice error", role: "alert", hidden: true });
  private readonly send = h("button", { class: "button primary" });
  private readonly form = h("form", { novalidate: true }, this.fields, this.refusal, this.send);
  private readonly draftKey: string;
  private controls = new Map<Column, Control>();
  /** Sending twice adds one row. */
  private rowId = newId();
  private drawn = "";

  constructor(private readonly model: ListModel) {
    this.draftKey = `answer:${model.view.id}`;
    this.element.append(this.heading, this.form);
    this.form.addEventListener("submit", (event) => this.submit(event));
    for (const name of ["input", "change"]) this.form.addEventListener(name, () => this.keep());
  }

  update(): void {
    const { view, list } = this.model;
    this.heading.replaceChildren(
      h("h2", {}, view.form.title || list.title),
      h("p", { class: "muted", hidden: !view.form.description }, view.form.description),
    );
    this.send.textContent = view.form.button || USUAL_WORDS.button;
    const shape = JSON.stringify([this.questions(), view.form.required]);
    if (shape === this.drawn) return;
    this.drawn = shape;
    this.drawFields();
  }

  private questions(): Column[] {
    const { view } = this.model;
    const isNeeded = (column: Column) => column.required && presetOf(view, column) === undefined;
    return this.model
      .columns()
      .filter((each) => isEditable(each) && (isNeeded(each) || !view.hidden.includes(each.key)));
  }

  private presets(): Cells {
    const entries = this.model.columns().flatMap((column) => {
      const value = presetOf(this.model.view, column);
      return value === undefined ? [] : [[column.key, column.type === "boolean" ? value === "true" : value]];
    });
    return Object.fromEntries(entries);
  }

  /** The list takes an unticked box as an answer. A form that requires the box wants it ticked. */
  private isRequired({ key, type, required }: Column): boolean {
    return Boolean(this.model.view.form.required?.includes(key) || (required && type !== "boolean"));
  }

  private drawFields(): void {
    const { model } = this;
    if (!model.mayEdit) {
      const words = "Only the list’s editors can add a row here. Others need the form’s public link.";
      this.form.replaceChildren(h("p", { class: "notice" }, words));
      return;
    }
    const draft = unsent<Cells>(this.draftKey) ?? {};
    const made = this.questions().map((column, place): [Column, Control] => {
      const name = `answer-${this.rowId}-${place}`;
      const asked = { ...column, required: this.isRequired(column) };
      const isKept = Object.hasOwn(draft, column.key);
      return [
        column,
        isKept ? controlForTyped(model, asked, draft[column.key], name) : control(model, asked, null, name),
      ];
    });
    this.controls = new Map(made);
    const question = ([column, { element }]: [Column, Control]) =>
      h("div", { class: "answer-question", "data-required": this.isRequired(column) }, element);
    this.fields.replaceChildren(...made.map(question));
  }

  private cells(): Cells {
    return Object.fromEntries([...this.controls].map(([{ key }, { read }]) => [key, read()]));
  }

  /** An answer to a question that is not asked just now is kept too. */
  private keep(): void {
    const cells = Object.entries({ ...unsent<Cells>(this.draftKey), ...this.cells() });
    const typed = cells.filter(([, value]) => !isBlank(value));
    keepUnsent(this.draftKey, typed.length ? Object.fromEntries(typed) : undefined);
  }

  private complain(column: Column, message: string): void {
    const element = this.controls.get(column)?.element ?? this.fields;
    const id = `problem-${this.rowId}-${all(".answer-problem", this.fields).length}`;
    element.after(h("p", { class: "answer-problem", id }, message));
    const input = one("input, select, textarea, button", element);
    input?.setAttribute("aria-invalid", "true");
    input?.setAttribute("aria-describedby", id);
  }

  private isComplete(): boolean {
    this.refusal.hidden = true;
    for (const problem of all(".answer-problem", this.fields)) problem.remove();
    for (const input of all("[aria-invalid]", this.fields)) input.removeAttribute("aria-invalid");
    for (const [column, { element, read }] of this.controls) {
      const isHalfTyped = one<HTMLInputElement>("input", element)?.validity.badInput;
      if (isHalfTyped) this.complain(column, "Finish this, or clear it.");
      else if (this.isRequired(column) && isBlank(read())) this.complain(column, "This is required.");
    }
    return !one(".answer-problem", this.fields);
  }

  private async submit(event: Event): Promise<void> {
    event.preventDefault();
    if (this.form.ariaBusy) return;
    this.keep();
    this.form.ariaBusy = "true";
    try {
      if (this.isComplete()) await this.addRow();
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      const column = [...this.controls.keys()].find(({ key }) => key === error.reply?.column);
      if (column) this.complain(column, error.message);
      else Object.assign(this.refusal, { textContent: error.message, hidden: false });
    } finally {
      this.form.ariaBusy = null;
    }
    one("[aria-invalid]", this.fields)?.focus();
  }

  private async addRow(): Promise<void> {
    const { model } = this;
    const body = {
      rows: [{ id: this.rowId, data: { ...this.presets(), ...this.cells() } }],
      fromText: true,
      ...habits,
    };
    const { list } = await api("PATCH", `${model.url}/data`, body);
    keepUnsent(this.draftKey, undefined);
    this.rowId = newId();
    this.drawFields();
    model.adopt(list, true);
    this.thank();
  }

  private thank(): void {
    const again = () => {
      thanks.replaceWith(this.form);
      one("input, select, textarea", this.form)?.focus();
    };
    const thanks = h(
      "div",
      { class: "empty answer-thanks", role: "status", tabindex: -1 },
      icon("circle-check"),
      h("p", {}, this.model.view.form.thanks || USUAL_WORDS.thanks),
      h("button", { class: "button", onclick: again }, "Send another answer"),
    );
    this.form.replaceWith(thanks);
    thanks.focus();
  }
}
