/** What opens over a cell of people, related rows or files. Each change is saved at once. */
import { all } from "../lib/dom";
import { FileField } from "./files";
import type { ListModel } from "./model";
import { Picker } from "./picker";
import { referencesIn } from "./references";
import type { Column, Row, Value } from "./types";

export interface EditRequest {
  model: ListModel;
  /** None if it is not made yet. */
  row?: Row;
  column: Column;
  value: Value;
  /** Typing opened it, and replaces the value. */
  fresh: boolean;
  /** Puts the field in the page. */
  place(field: HTMLElement): void;
  save(value: Value): void;
  /** With the key that closed it, if one did. */
  closed(event?: KeyboardEvent): void;
}

const idsOf = ({ column, value, row }: EditRequest) =>
  referencesIn(column, value, row).flatMap(({ id }) => id || []);

/** Shows it until the focus leaves, or one of the keys that `leaves` is pressed. */
function hold(
  request: EditRequest,
  element: HTMLElement,
  leaves: (event: KeyboardEvent) => boolean,
  leaving: (event?: KeyboardEvent) => void,
): () => void {
  let isOpen = true;
  const close = (event?: KeyboardEvent) => {
    if (!isOpen) return;
    isOpen = false;
    leaving(event);
    request.closed(event);
    element.remove();
  };
  const press = (event: KeyboardEvent) => {
    if (event.isComposing || !leaves(event)) return;
    event.preventDefault();
    event.stopPropagation();
    close(event);
  };
  element.classList.add("cell-editor");
  element.addEventListener("keydown", press, { capture: true });
  element.addEventListener("keydown", (event) => event.stopPropagation());
  element.addEventListener("focusout", ({ relatedTarget }) => {
    if (document.hasFocus() && !element.contains(relatedTarget as Node)) close();
  });
  request.place(element);
  return () => close();
}

export function editReferences(request: EditRequest): () => void {
  const { model, column, fresh, save } = request;
  // What is typed over stays in the cell until something else has been chosen.
  const ids = fresh ? [] : idsOf(request);
  const picker = new Picker({ list: model.list, column, ids, onChange: save, onLeave: () => finish() });
  const leaves = ({ key }: KeyboardEvent) =>
    key === "Escape" || key === "Tab" || (key === "Enter" && !picker.isAimed);
  const finish = hold(request, picker.element, leaves, (event) => {
    picker.close();
    if (event?.key !== "Escape") picker.takeTyped();
  });
  picker.input.focus();
  picker.open();
  return finish;
}

export function editFiles(request: EditRequest): () => void {
  const files = new FileField(request.model.list.id, request.column, idsOf(request), request.save);
  const leaves = ({ key, shiftKey, target }: KeyboardEvent) => {
    const last = all("a, button", files.element).at(shiftKey ? 0 : -1);
    return key === "Escape" || (key === "Tab" && target === last);
  };
  const finish = hold(request, files.element, leaves, () => {});
  files.button.focus();
  return finish;
}
