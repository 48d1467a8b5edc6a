/** The field that opens over a cell. */
import { h } from "../lib/dom";
import { float } from "../lib/floating";
import { type Item, matching } from "../lib/menu";
import { Options } from "../lib/options";
import { asText, asTyped } from "./cells";
import { editFiles, editReferences, type EditRequest } from "./reference-editor";
import { type Column, hasOptions, isEditable, isReferring, itemsIn, type Value } from "./types";

/** Returns what closes it, keeping what is typed. */
export function editCell(request: EditRequest): () => void {
  const { column } = request;
  if (!isEditable(column)) {
    request.closed();
    return () => {};
  }
  if (column.type === "attachment") return editFiles(request);
  return isReferring(column.type) ? editReferences(request) : editPlain(request);
}

function editPlain({ column, value, fresh, place, save, closed }: EditRequest): () => void {
  const choosing = hasOptions(column.type);
  const attributes = { class: "cell-editor", "aria-label": column.label, autocomplete: "off" };
  const field: HTMLInputElement | HTMLTextAreaElement =
    column.type === "date" && !fresh ? h("input", { ...attributes, type: "date" }) : choosing ? h("input", attributes) : h("textarea", { ...attributes, rows: 1 });
  field.value = fresh || choosing ? "" : asText(column, value);
  const start = field.value;
  let open = true;
  const close = (keep: boolean, event?: KeyboardEvent) => {
    if (!open) return;
    open = false;
    if (keep && !choosing && field.value !== start && !field.validity.badInput) save(asTyped(column, field.value));
    if (keep) picker?.keepTyped();
    picker?.close();
    closed(event);
    field.remove();
  };
  place(field);
  const picker = choosing ? offerOptions(field, column, fresh && column.type === "multiselect" ? null : value, save, () => close(false)) : null;
  field.addEventListener("blur", () => document.hasFocus() && close(true));
  addEventListener("pagehide", () => close(true), { once: true, capture: true }); // Before the edits are put away.
  (field as HTMLElement).addEventListener("keydown", (event) => {
    event.stopPropagation();
    const breaksLine = event.key === "Enter" && column.type === "textarea" && event.shiftKey;
    if (event.isComposing || breaksLine || picker?.key(event)) return;
    const arrowLeaves = fresh && !choosing && event.key.startsWith("Arrow") && !field.value.includes("\n");
    if (!["Enter", "Tab", "Escape"].includes(event.key) && !arrowLeaves) return;
    event.preventDefault();
    close(true, event);
  });
  field.focus();
  if (field instanceof HTMLTextAreaElement) field.setSelectionRange(start.length, start.length);
  return () => close(true);
}

function offerOptions(field: HTMLInputElement | HTMLTextAreaElement, column: Column, value: Value, save: (value: Value) => void, done: () => void) {
  const many = column.type === "multiselect";
  let chosen = Array.isArray(value) ? itemsIn(value) : value ? [String(value)] : [];
  let items: Item[] = [];
  const pick = (option: string) => {
    chosen = !many ? [option] : chosen.includes(option) ? chosen.filter((other) => other !== option) : [...chosen, option];
    save(many ? chosen : option);
    field.value = "";
  };
  const options = new Options(field, (item) => (item.run(), many ? show() : done()));
  const show = () => {
    const [typed, known] = [field.value.trim(), [...new Set([...column.options!, ...chosen])]];
    items = matching(known.map((label): Item => ({ label, ...(chosen.includes(label) ? { icon: "check" } : { icon: "dot" }), run: () => pick(label) })), typed);
    items.sort((a, b) => Number(b.label.toLowerCase() === typed.toLowerCase()) - Number(a.label.toLowerCase() === typed.toLowerCase()));
    const named = (text: string) => known.find((label) => label.toLowerCase() === text.trim().toLowerCase());
    const several = many && !named(typed) && typed.includes(",") ? typed.split(",").map(named) : [];
    if (several.length && several.every((label) => label !== undefined)) {
      items.unshift({ label: several.join(", "), icon: "dot", run: () => several.forEach((label) => chosen.includes(label) || pick(label)) });
    }
    if (typed && !named(typed)) items.push({ label: `Add “${typed}”`, icon: "plus", run: () => pick(typed) });
    if (!typed && chosen.length) items.push({ label: "Clear", icon: "x", run: () => ((chosen = []), save(null)) });
    options.show(items);
    if (!typed && !many && chosen.length) options.select(known.indexOf(chosen[0]));
    field.placeholder = chosen.join(", ") || "Find or add";
  };
  const panel = h("div", { class: "floating" }, options.element);
  Object.assign(field, { role: "combobox", ariaExpanded: "true" }).setAttribute("aria-controls", options.element.id);
  field.addEventListener("input", show);
  document.querySelector("main")!.append(panel);
  const stop = float(panel, field);
  show();
  return {
    close: () => (stop(), panel.remove()),
    /** Part of an option's name is only a search. */
    keepTyped(): void {
      const isSearch = items.length > 1 && items.at(-1)!.icon === "plus";
      const typed = field.value.trim().toLowerCase();
      const isChosen = chosen.some((option) => option.toLowerCase() === typed);
      if (typed && !isChosen && (!isSearch || typed.includes(","))) items[0].run();
    },
    key(event: KeyboardEvent): boolean {
      const leaves = field.value.trim() && (event.key === "Tab" || (event.key === "Enter" && !many));
      if (!leaves) return options.key(event);
      options.current?.run();
      return false;
    },
  };
}
