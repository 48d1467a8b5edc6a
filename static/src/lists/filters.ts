/** Choosing filters, and the chips that show them and the sort. */
import { api } from "../lib/api";
import { askAndSend, field, selectOf } from "../lib/dialog";
import { h, icon } from "../lib/dom";
import { attempt } from "../lib/toast";
import { control } from "./controls";
import type { ListModel } from "./model";
import { type Column, habits } from "./types";
import type { Filter } from "./views";

const SAME = { eq: "is", ne: "is not" };
const EMPTY = { "empty:true": "is empty", "empty:false": "is not empty" };

/** An operator that needs no value carries it after a colon. */
function conditions({ type }: Column): Record<string, string> {
  if (type === "boolean") return { "eq:true": "is ticked", "eq:false": "is not ticked" };
  if (type === "number") return { ...SAME, gt: "is more than", gte: "is at least", lt: "is less than", lte: "is at most", ...EMPTY };
  if (type.startsWith("date")) return { ...SAME, gt: "is after", gte: "is on or after", lt: "is before", lte: "is on or before", ...EMPTY };
  if (type === "multiselect") return { eq: "has", ne: "does not have", ...EMPTY };
  return { ...(type !== "select" && { contains: "contains" }), ...SAME, ...EMPTY };
}

function conditionOf(column: Column, { operator, value }: Filter): string {
  return `${operator}:${value}` in conditions(column) ? `${operator}:${value}` : operator;
}

export function editFilter(model: ListModel, column: Column, old?: Filter): Promise<void> {
  const chosen = old && conditionOf(column, old);
  const condition = selectOf("condition", conditions(column), chosen);
  const simpler: Record<string, Column["type"]> = { multiselect: "select", datetime: "date", textarea: "text", boolean: "text" };
  const value = control(model, { ...column, label: "Value", type: simpler[column.type] ?? column.type, required: false }, chosen?.includes(":") ? null : (old?.value ?? null), "value");
  const adapt = () => (value.element.hidden = condition.value.includes(":"));
  condition.addEventListener("change", adapt);
  adapt();
  const submit = async () => {
    const [operator, fixed] = condition.value.split(":");
    const typed = String(value.read());
    const filter = { key: column.key, operator, value: fixed ?? (column.type === "number" ? typed.replace(habits.decimal, ".") : typed) };
    await api("GET", `${model.url}/data?${model.selection([filter])}&limit=1`); // So that a refusal shows in the dialog.
    await model.changeView({ filters: [...model.list.view.filters.filter((other) => other !== old), filter] });
  };
  return askAndSend({ title: `Filter by “${column.label}”`, verb: "Filter" }, submit, field("Condition", condition), value.element);
}

function chip(words: string, edit: () => unknown, remove: () => unknown): HTMLElement {
  const cross = h("button", { "aria-label": `Remove: ${words}`, onclick: () => attempt(remove) }, icon("x"));
  return h("span", { class: "chip" }, h("button", { class: "label", onclick: () => attempt(edit) }, words), cross);
}

export function viewChips(model: ListModel): HTMLElement[] {
  const { filters, sort, order } = model.list.view;
  const chips = filters.map((filter) => {
    const column = model.columnOf(filter.key)!;
    const condition = conditionOf(column, filter);
    const words = `${column.label} ${conditions(column)[condition] ?? filter.operator}${condition.includes(":") ? "" : ` ${filter.value}`}`;
    return chip(words, () => editFilter(model, column, filter), () => model.changeView({ filters: filters.filter((other) => other !== filter) }));
  });
  const turn = () => model.changeView({ order: order === "asc" ? "desc" : "asc" });
  return sort ? [chip(`${model.columnOf(sort)!.label} ${order === "asc" ? "↑" : "↓"}`, turn, () => model.changeView({ sort: null })), ...chips] : chips;
}
