/** A view that asks for a row: the form, and beside it the settings that its editors build it with. */
import { h, icon } from "../lib/dom";
import { FormAnswer } from "./form-answer";
import { FormBuilder } from "./form-builder";
import type { Layout } from "./layout";
import type { ListModel } from "./model";

export class FormLayout implements Layout {
  private readonly answer: FormAnswer;
  private readonly builder: FormBuilder | undefined;

  constructor(model: ListModel, element: HTMLElement) {
    this.answer = new FormAnswer(model);
    this.builder = model.mayEdit && !model.embedded ? new FormBuilder(model) : undefined;
    const body = h("div", { class: "form-room-body" }, this.builder?.element, this.answer.element);
    element.append(h("div", { class: "form-room" }, this.builder && bar(model, this.builder.element), body));
  }

  update(): void {
    this.builder?.update();
    this.answer.update();
  }

  destroy(): void {
    this.builder?.save();
  }
}

function bar(model: ListModel, settings: HTMLElement): HTMLElement {
  const edit = h("button", { class: "button quiet" }, icon("pencil"), "Edit the form");

  function showSettings(isShown: boolean): void {
    settings.hidden = !isShown;
    edit.ariaPressed = String(isShown);
  }

  showSettings(!Object.keys(model.view.form).length);
  edit.onclick = () => showSettings(edit.ariaPressed !== "true");
  return h("div", { class: "layout-bar" }, edit);
}
