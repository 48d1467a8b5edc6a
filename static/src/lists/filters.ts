/** The dialog in which a filter is made or changed. */
import { ApiError, api } from "../lib/api";
import { askAndSend, field, selectOf } from "../lib/dialog";
import { all, h } from "../lib/dom";
import { asText, asTyped } from "./cells";
import { choicesIn, conditionOf, conditionsFor, filterAmong, isChosenAmong, NEAR_DAYS, PERIODS } from "./conditions";
import { control } from "./controls";
import type { ListModel } from "./model";
import { Picker } from "./picker";
import { type Column, habits, hasOptions, itemsIn, valueType } from "./types";
import type { Filter } from "./views";

interface ValueField {
  element: HTMLElement;
  read(): string[] | Promise<string[]>;
  /** The condition has changed. */
  adapt?(condition: string): void;
}

const capitalised = (words: string) => words[0].toUpperCase() + words.slice(1);

function dayField(value = "today"): ValueField {
  const offset = Number(value.match(/^today([+-]\d+)$/)?.[1]);
  const isNamed = Object.hasOwn(NEAR_DAYS, value) || /^(this|last|next|past) /.test(value);
  const periods = [...new Set([...PERIODS, ...(isNamed && value.includes(" ") ? [value] : [])])];
  const choices = {
    ...NEAR_DAYS,
    ...Object.fromEntries(periods.map((period) => [period, capitalised(period)])),
    "-": "Some days ago",
    "+": "Some days from now",
    date: "A date",
  };
  const counting = offset < 0 ? "-" : "+";
  const when = selectOf("when", choices, isNamed ? value : offset ? counting : "date");
  const days = h("input", { name: "days", type: "number", min: 0, max: 9999, required: true, value: Math.abs(offset) || 7 });
  const date = h("input", { name: "date", type: "date", required: true, value: isNamed || offset ? null : value.slice(0, 10) });
  const element = h("div", {}, field("When", when), field("Days", days), field("Date", date));
  const showNeeded = () => {
    days.disabled = days.parentElement!.hidden = when.value !== "-" && when.value !== "+";
    date.disabled = date.parentElement!.hidden = when.value !== "date";
  };
  when.addEventListener("change", showNeeded);
  return {
    element,
    read: () => [!date.disabled ? date.value : !days.disabled ? `today${when.value}${Number(days.value)}` : when.value],
    adapt(condition) {
      for (const option of all<HTMLOptionElement>("option", when)) option.disabled = option.hidden = condition !== "eq" && periods.includes(option.value);
      if (when.selectedOptions[0].disabled) when.value = "today";
      showNeeded();
    },
  };
}

function textField(column: Column, value = ""): ValueField {
  const isNumber = valueType(column) === "number";
  const shown = isNumber && value && !Number.isNaN(Number(value)) ? asText(column, Number(value)) : value;
  const input = h("input", { name: "value", value: shown, required: true, autocomplete: "off" });
  const read = () => [isNumber ? asTyped(column, input.value).replace(habits.decimal, ".") : input.value];
  return { element: field("Value", input), read };
}

function valueField(model: ListModel, column: Column, values: string[]): ValueField {
  const type = valueType(column);
  if (type === "date" || type === "datetime") return dayField(values[0]);
  if (type === "person" || type === "relation") {
    const picker = new Picker({ list: model.list, column, ids: values, label: "Value", forFilter: true });
    const element = h("div", { class: "field" }, picker.element);
    const read = async () => {
      await picker.takeTyped();
      if (picker.input.value.trim()) throw new ApiError(400, `Choose what “${picker.input.value.trim()}” stands for, or remove it`);
      return picker.read();
    };
    return { element, read };
  }
  if (!hasOptions(type)) return textField(column, values[0]);
  const boxes = control(model, { ...column, label: "Options", type: "multiselect" }, values, "value");
  return { element: boxes.element, read: () => itemsIn(boxes.read()) };
}

export function editFilter(model: ListModel, column: Column, old?: Filter): Promise<void> {
  const viewId = model.view.id;
  const chosen = old && conditionOf(column, old);
  const conditions = conditionsFor(column);
  const condition = selectOf("condition", chosen && !(chosen in conditions) ? { ...conditions, [chosen]: chosen } : conditions, chosen);
  const value = valueField(model, column, old && !chosen!.includes(":") ? choicesIn(old) : []);
  const holder = h("fieldset", { class: "filter-value" }, value.element);
  const adapt = () => {
    holder.disabled = holder.hidden = condition.value.includes(":");
    value.adapt?.(condition.value);
  };
  condition.addEventListener("change", adapt);
  adapt();
  const read = async (): Promise<Filter> => {
    const [operator, fixed] = condition.value.split(":");
    const values = fixed ? [fixed] : await value.read();
    if (!values.length) throw new ApiError(400, "Choose at least one");
    return !fixed && isChosenAmong(column) ? filterAmong(column.key, operator, values) : { key: column.key, operator, value: values[0] };
  };
  const submit = async () => {
    const filter = await read();
    await api("GET", `${model.url}/data?${model.selection([filter])}&limit=1`); // So that a refusal shows in the dialog.
    const { filters } = model.view;
    const index = filters.findIndex((other) => JSON.stringify(other) === JSON.stringify(old));
    await model.changeView({ filters: index < 0 ? [...filters, filter] : filters.with(index, filter) }, viewId);
  };
  return askAndSend({ title: `Filter by “${column.label}”`, verb: "Filter" }, submit, field("Condition", condition), holder);
}
