/** Adding, changing, moving and removing columns. */
import { ApiError } from "../lib/api";
import { ask, askAndSend, field } from "../lib/dialog";
import { all, h, icon, iconButton } from "../lib/dom";
import { DIVIDER, type Entry } from "../lib/menu";
import { counted } from "../lib/numbers";
import { renameInPlace } from "../lib/rename";
import { unsent } from "../lib/unsent";
import type { ListModel } from "./model";
import { type Column, dateOrderSelect, hasOptions, TYPES, typeSelect } from "./types";

type Draft = Partial<Column> & { renamed?: Record<string, string> };
/** An option's name as it is stored, if it is, and as it has been typed. */
type OptionRow = [stored: string, typed: string];
interface Typed {
  label: string;
  type: string;
  required: boolean;
  rows: OptionRow[];
}
interface Loss {
  label: string;
  count: number;
  examples: string[];
}

/** The server says what a change would lose, and makes it only once that is agreed to. False if it is not. */
async function saveColumns(model: ListModel, fields: () => Draft[], more: object = {}): Promise<boolean> {
  await model.edits.flush();
  try {
    await model.changeColumns(fields, more);
  } catch (error) {
    const losses: Loss[] | undefined = error instanceof ApiError ? error.reply?.losses : undefined;
    if (!losses) throw error;
    const lines = losses.map(({ label, count, examples }) =>
      h("p", { class: "muted" }, `${counted(count, "value")} in “${label}” will be lost or cut short for good, such as: ${examples.join(" · ")}`),
    );
    if (await ask({ title: "Lose these values?", verb: "Go ahead", danger: true }, ...lines)) await model.changeColumns(fields, { ...more, allowLoss: true });
    else return false;
  }
  return true;
}

const replacing = (model: ListModel, column: Column, draft: Draft) => model.columns().map((each) => (each.key === column.key ? { key: each.key, ...draft } : each));
const without = (model: ListModel, column: Column) => model.columns().filter(({ key }) => key !== column.key);
const inserted = (among: Draft[], index: number, column: Draft) => [...among.slice(0, index), column, ...among.slice(index)];

export const moveColumn = (model: ListModel, column: Column, index: number) =>
  saveColumns(model, () => {
    const now = model.columnOf(column.key);
    return now ? inserted(without(model, now), index, now) : model.columns();
  });

export const addColumn = (model: ListModel, index = model.columns().length, start: Draft = { type: "text" }) =>
  askColumn(model, "New column", "Add", start, (draft) => saveColumns(model, () => inserted(model.columns(), index, draft)));

export const editColumn = (model: ListModel, column: Column) => askColumn(model, "Edit the column", "Save", column, (draft, more) => saveColumns(model, () => replacing(model, column, draft), more));

function askColumn(model: ListModel, title: string, verb: string, column: Draft, save: (draft: Draft, more: object) => Promise<boolean>): Promise<void> {
  const key = `column:${model.list.id}:${column.key ?? `new ${column.type}`}`;
  const stored = (column.options ?? []).map((option): OptionRow => [option, option]);
  const start: Typed = { label: column.label ?? "", type: column.type!, required: Boolean(column.required), rows: stored };
  const typed = unsent<Typed & { start: Typed }>(key);
  const shown = typed ?? start;
  // Options that were added since it was left would otherwise be removed.
  const added = typed ? stored.filter(([option]) => !typed.start.rows.some(([known]) => known === option)) : [];
  const name = h("input", { name: "label", value: shown.label, required: true, maxlength: 200, autocomplete: "off" });
  const type = typeSelect("type", shown.type);
  const order = dateOrderSelect();
  const required = h("input", { type: "checkbox", checked: shown.required });
  const [options, orderField] = [optionsEditor([...shown.rows, ...added]), field("Dates like 01/02/2025", order)];
  const adapt = () => {
    options.element.hidden = !hasOptions(type.value);
    orderField.hidden = !column.key || !type.value.startsWith("date") || column.type!.startsWith("date");
  };
  type.addEventListener("change", adapt);
  adapt();
  const submit = () =>
    save({ label: name.value, type: type.value as Column["type"], required: required.checked, ...(hasOptions(type.value) && options.read()) }, { dateOrder: order.value || undefined });
  const read = () => {
    const now: Typed = { label: name.value, type: type.value, required: required.checked, rows: options.rows() };
    return JSON.stringify(now) === JSON.stringify(start) ? undefined : { ...now, start };
  };
  return askAndSend({ title, verb, keeping: { key, read } }, submit, field("Name", name), field("Type", type), options.element, orderField, h("label", { class: "check" }, required, "A row must have a value here"));
}

function optionsEditor(options: OptionRow[]) {
  const rows = h("div", { class: "option-rows" });
  const add = (option = "", typed = "") => {
    const input = h("input", { class: "input", value: option, "aria-label": "Option", maxlength: 200, autocomplete: "off" });
    input.value = typed;
    const up = iconButton({ label: "Move up", icon: "arrow-up", run: () => (row.previousSibling?.before(row), up.focus()) });
    const row: HTMLElement = h("div", {}, input, up, iconButton({ label: "Remove the option", icon: "x", run: () => row.remove() }));
    rows.append(row);
    return input;
  };
  options.forEach((option) => add(...option));
  const more = h("button", { type: "button", class: "button quiet", onclick: () => add().focus() }, icon("plus"), "Add an option");
  const read = () => {
    const inputs = all<HTMLInputElement>("input", rows).filter(({ value }) => value.trim());
    const renamed = inputs.filter(({ value, defaultValue }) => defaultValue && value.trim() !== defaultValue);
    return { options: inputs.map(({ value }) => value.trim()), renamed: Object.fromEntries(renamed.map((input) => [input.defaultValue, input.value.trim()])) };
  };
  const asTyped = () => all<HTMLInputElement>("input", rows).map(({ defaultValue, value }): OptionRow => [defaultValue, value]);
  return { element: h("fieldset", { class: "choices" }, h("legend", {}, "Options"), rows, more), read, rows: asTyped };
}

export function columnEntries(model: ListModel, column: Column, label: HTMLElement, viewing: Entry[]): Entry[] {
  const index = model.columns().findIndex(({ key }) => key === column.key);
  const rename = (name: string) => saveColumns(model, () => model.columns().map((each) => (each.key === column.key ? { ...each, label: name } : each)));
  if (!model.mayEdit) return viewing;
  return [
    { label: "Rename", icon: "pencil", run: () => renameInPlace(label, rename) },
    { label: "Type and options…", icon: "settings-2", hint: TYPES[column.type].label, run: () => editColumn(model, model.columns()[index]) },
    DIVIDER,
    ...viewing,
    DIVIDER,
    index > 0 && { label: "Move left", icon: "arrow-left", run: () => moveColumn(model, model.columns()[index], index - 1) },
    index < model.columns().length - 1 && { label: "Move right", icon: "arrow-right", run: () => moveColumn(model, model.columns()[index], index + 1) },
    { label: "Add a column after…", icon: "plus", run: () => addColumn(model, index + 1) },
    model.columns().length > 1 && { label: "Delete the column", icon: "trash-2", danger: true, run: () => saveColumns(model, () => without(model, column)) },
  ];
}
