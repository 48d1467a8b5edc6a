/** A form's words and questions. They are saved as they are changed. */
import { field } from "../lib/dialog";
import { h, one } from "../lib/dom";
import { attempt } from "../lib/toast";
import { presetChoices, presetOf } from "./form-presets";
import type { ListModel } from "./model";
import { type Column, isEditable, isReferring } from "./types";
import type { FormSettings } from "./views";

const PAUSE_MS = 500;

export const USUAL_WORDS = { button: "Send", thanks: "Thank you. Your answer has been recorded." };

type Wording = Exclude<keyof FormSettings, "required">;

const toggled = (keys: string[], key: string, isIn: boolean) => [
  ...keys.filter((other) => other !== key),
  ...(isIn ? [key] : []),
];

export class FormBuilder {
  readonly element: HTMLElement;
  private readonly questions = h("ul", { class: "form-questions" });
  private readonly inputs = new Map<Wording, HTMLInputElement | HTMLTextAreaElement>();
  /** Typed, and not yet on the server. */
  private typed: FormSettings = {};
  private pause = 0;
  private drawn = "";
  private readonly viewId: string;

  constructor(private readonly model: ListModel) {
    this.viewId = model.view.id;
    this.element = h(
      "section",
      { class: "form-builder", "aria-label": "The form’s settings" },
      this.wording("title", "Title", h("input", { placeholder: model.list.title, maxlength: 200 })),
      this.wording("description", "Description", h("textarea", { rows: 3, maxlength: 5000 })),
      h("h3", {}, "Questions"),
      this.questions,
      this.wording("button", "Button", h("input", { placeholder: USUAL_WORDS.button, maxlength: 50 })),
      this.wording(
        "thanks",
        "After sending",
        h("textarea", { rows: 2, placeholder: USUAL_WORDS.thanks, maxlength: 2000 }),
      ),
    );
  }

  update(): void {
    const { hidden, form, filters } = this.model.view;
    for (const [name, input] of this.inputs) {
      if (!(name in this.typed) && input !== document.activeElement) input.value = form[name] ?? "";
    }
    const shape = JSON.stringify([this.model.columns(), hidden, form.required, filters]);
    if (shape === this.drawn) return;
    this.drawn = shape;
    const focused = this.questions.contains(document.activeElement) ? document.activeElement?.id : "";
    const columns = this.model.columns().filter(isEditable);
    this.questions.replaceChildren(...columns.map((column, place) => this.question(column, place)));
    if (focused) one(`#${focused}`, this.questions)?.focus();
  }

  save(): void {
    clearTimeout(this.pause);
    const { typed } = this;
    if (!Object.keys(typed).length) return;
    void attempt(async () => {
      await this.changeForm({});
      if (this.typed === typed) this.typed = {};
    });
  }

  /** It may be called as another view comes in this one's place. */
  private changeForm(changes: FormSettings): Promise<void> {
    const { view, list } = this.model;
    const own = [view, ...list.views].find(({ id }) => id === this.viewId);
    if (!own) return Promise.resolve();
    return this.model.changeView({ form: { ...own.form, ...this.typed, ...changes } }, this.viewId);
  }

  private wording(name: Wording, label: string, input: HTMLInputElement | HTMLTextAreaElement): HTMLElement {
    input.name = `form-${name}`;
    input.addEventListener("input", () => {
      this.typed = { ...this.typed, [name]: input.value };
      clearTimeout(this.pause);
      this.pause = window.setTimeout(() => this.save(), PAUSE_MS);
    });
    input.addEventListener("blur", () => this.save());
    this.inputs.set(name, input);
    return field(label, input);
  }

  private question(column: Column, place: number): HTMLElement {
    const { model } = this;
    const { key, label } = column;
    const isAsked = !model.view.hidden.includes(key);
    const asked = h("input", { type: "checkbox", id: `asked-${place}`, checked: isAsked });
    const required = h("input", {
      type: "checkbox",
      id: `required-${place}`,
      "aria-label": `${label} is required`,
      checked: column.required || model.view.form.required?.includes(key),
      disabled: column.required,
    });
    asked.onchange = () =>
      attempt(() => model.changeView({ hidden: toggled(model.view.hidden, key, !asked.checked) }));
    required.onchange = () =>
      attempt(() =>
        this.changeForm({ required: toggled(model.view.form.required ?? [], key, required.checked) }),
      );
    return h(
      "li",
      {},
      h(
        "label",
        { class: "check" },
        asked,
        h("span", {}, label, remark(column, isAsked, presetOf(model.view, column) !== undefined)),
      ),
      isAsked && h("label", { class: "check muted" }, required, "Required"),
      !isAsked && presetChoices(column).length > 0 && this.preset(column, place),
    );
  }

  private preset(column: Column, place: number): HTMLElement {
    const { model } = this;
    const { key } = column;
    const chosen = presetOf(model.view, column);
    const nameOf = (value: string) => (column.type === "boolean" ? (value === "true" ? "Yes" : "No") : value);
    const select = h(
      "select",
      { id: `preset-${place}`, class: "input", "aria-label": `${column.label} of new rows` },
      h("option", { value: "" }, "Leave empty"),
      ...presetChoices(column).map((value) =>
        h("option", { value, selected: value === chosen }, `Set to ${nameOf(value)}`),
      ),
    );
    select.onchange = () => {
      const filters = model.view.filters.filter((filter) => filter.key !== key || filter.operator !== "eq");
      if (select.value) filters.push({ key, operator: "eq", value: select.value });
      void attempt(() => model.changeView({ filters }));
    };
    return select;
  }
}

function remark(column: Column, isAsked: boolean, isPreset: boolean): HTMLElement | false {
  if (isAsked) return isReferring(column.type) && h("small", {}, "Only members are asked");
  return (
    Boolean(column.required) &&
    !isPreset &&
    h("small", {}, "The list requires it, so members are still asked")
  );
}
