/** What a column can be filtered by, and the words for it. */
import { dayName } from "../lib/days";
import { type Column, valueType } from "./types";
import type { Filter } from "./views";

const SAME = { eq: "is", ne: "is not" };
const EMPTY = { "empty:true": "is empty", "empty:false": "is not empty" };
const ANY = { in: "is any of", notIn: "is none of" };
const HAS = { in: "has any of", notIn: "has none of" };
const SIZES = { gt: "is more than", gte: "is at least", lt: "is less than", lte: "is at most" };
const TIMES = { lt: "is before", lte: "is on or before", gt: "is after", gte: "is on or after" };
const TEXT = { contains: "contains", ...SAME, ...EMPTY };

/** An operator that needs no value carries it after a colon. */
const CONDITIONS: Record<string, Record<string, string>> = {
  boolean: { "eq:true": "is ticked", "eq:false": "is not ticked" },
  number: { ...SAME, ...SIZES, ...EMPTY },
  date: { ...SAME, ...TIMES, ...EMPTY },
  datetime: { ...SAME, ...TIMES, ...EMPTY },
  select: { ...ANY, ...EMPTY },
  person: { ...ANY, ...EMPTY },
  multiselect: { ...HAS, ...EMPTY },
  relation: { ...HAS, ...EMPTY },
  attachment: EMPTY,
  values: { contains: "contains", ...EMPTY },
};

export const NEAR_DAYS = { today: "Today", "today+1": "Tomorrow", "today-1": "Yesterday" };

/** Only "is" takes these. */
export const PERIODS = ["week", "month", "year"]
  .flatMap((period) => [`this ${period}`, `last ${period}`, `next ${period}`])
  .concat("past 7 days", "past 30 days", "next 7 days", "next 30 days");

export const conditionsFor = (column: Column) => CONDITIONS[valueType(column)] ?? TEXT;
export const isChosenAmong = (column: Column) => "in" in conditionsFor(column);

/** The entry of `conditionsFor` that a filter is shown as. "Is" is "any of" one. */
export function conditionOf(column: Column, { operator, value }: Filter): string {
  if (`${operator}:${value}` in conditionsFor(column)) return `${operator}:${value}`;
  if (!isChosenAmong(column)) return operator;
  if (!value) return operator === "ne" ? "empty:false" : "empty:true";
  return { eq: "in", ne: "notIn" }[operator] ?? operator;
}

const CHOICE = /\s*"((?:[^"]|"")*)"|([^,]+)/g;

export const readChoices = (text: string) =>
  [...text.matchAll(CHOICE)].map(([, quoted, plain]) => quoted?.replaceAll('""', '"') ?? plain.trim());

const writeChoices = (choices: string[]) =>
  choices.map((choice) => (/[,"\n]/.test(choice) ? `"${choice.replaceAll('"', '""')}"` : choice)).join(",");

export const choicesIn = ({ operator, value }: Filter) =>
  operator === "in" || operator === "notIn" ? readChoices(value) : [value];

export function filterAmong(key: string, operator: string, choices: string[]): Filter {
  if (choices.length > 1) return { key, operator, value: writeChoices(choices) };
  return { key, operator: operator === "in" ? "eq" : "ne", value: choices[0] };
}

function dayWords(value: string): string {
  const offset = Number(value.match(/^today([+-]\d+)$/)?.[1]);
  if (Object.hasOwn(NEAR_DAYS, value)) return NEAR_DAYS[value as keyof typeof NEAR_DAYS].toLowerCase();
  if (offset) return offset < 0 ? `${-offset} days ago` : `${offset} days from now`;
  return /^(past|next) \d/.test(value) ? `in the ${value}` : dayName(value);
}

/** `nameOf` names a person or a row. */
export function filterWords(column: Column, filter: Filter, nameOf: (id: string) => string): string {
  const condition = conditionOf(column, filter);
  const type = valueType(column);
  const general: Record<string, string> = { ...TEXT, ...ANY, ...conditionsFor(column) };
  if (condition.includes(":")) return `${column.label} ${general[condition]}`;
  const single: Record<string, string> =
    type === "multiselect" || type === "relation" ? { eq: "has", ne: "does not have" } : {};
  const verb = single[filter.operator] ?? general[filter.operator] ?? filter.operator;
  const name =
    type === "person" || type === "relation" ? nameOf : type.startsWith("date") ? dayWords : String;
  return `${column.label} ${verb} ${choicesIn(filter)
    .map((choice) => name(choice))
    .join(", ")}`;
}
