/** The cells that let a new row pass a view's filters. */
import { DAY, inDays } from "../lib/days";
import { readChoices } from "./conditions";
import { type Cells, type Column, isEditable, type Value } from "./types";
import type { Filter, View } from "./views";

const DAY_MS = 86_400_000;
const STEPS: Record<string, number> = { eq: 0, gte: 0, lte: 0, gt: 1, lt: -1 };

function firstOf(period: string, step: number): string {
  const [year, month] = inDays(0).split("-").map(Number);
  const first = period === "year" ? Date.UTC(year + step, 0) : Date.UTC(year, month - 1 + step);
  return new Date(first).toISOString().slice(0, 10);
}

/** A day that the filter's words stand for. */
function dayWithin(words: string): string | undefined {
  const offset = words.match(/^today([+-]\d+)?$/);
  const [, which, period] = words.match(/^(last|next) (week|month|year)$/) ?? [];
  const step = which === "last" ? -1 : 1;
  if (offset) return inDays(Number(offset[1] ?? 0));
  if (period) return period === "week" ? inDays(7 * step) : firstOf(period, step);
  if (/^(this \w+|(past|next) \d+ days?)$/.test(words)) return inDays(0);
  return DAY.test(words) ? words : undefined;
}

function impliedDay({ operator, value }: Filter): Value | undefined {
  const time = Date.parse(dayWithin(value) ?? "") + STEPS[operator] * DAY_MS;
  return Number.isNaN(time) ? undefined : new Date(time).toISOString().slice(0, 10);
}

function impliedValue(column: Column, filter: Filter): Value | undefined {
  const { operator } = filter;
  const { type } = column;
  const value = operator === "in" ? readChoices(filter.value)[0] : filter.value;
  if (!value) return undefined;
  if (type === "date" || type === "datetime") return impliedDay(filter);
  if (type === "number") {
    return ["eq", "in", "gte", "lte"].includes(operator) && !Number.isNaN(Number(value))
      ? Number(value)
      : undefined;
  }
  if (operator === "contains") return type === "text" || type === "textarea" ? value : undefined;
  if (operator !== "eq" && operator !== "in") return undefined;
  if (type === "boolean") return value === "true";
  if (type === "person") return [value === "me" ? (document.body.dataset.user ?? "") : value];
  return type === "relation" || type === "multiselect" ? [value] : value;
}

export function impliedBy(view: View, columnOf: (key: string) => Column | undefined): Cells {
  const cells = new Map<string, Value>();
  for (const filter of view.filters) {
    const column = columnOf(filter.key);
    const value = column && isEditable(column) ? impliedValue(column, filter) : undefined;
    if (value === undefined) continue;
    const earlier = cells.get(filter.key);
    if (Array.isArray(earlier) && Array.isArray(value)) {
      cells.set(filter.key, [...new Set([...earlier, ...value])]);
    } else if (earlier === undefined) cells.set(filter.key, value);
    if (view.match === "any") break;
  }
  return Object.fromEntries(cells);
}
