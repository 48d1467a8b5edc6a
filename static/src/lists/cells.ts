/** Values as they are shown, and as text. */
import { DAY } from "../lib/days";
import { type Child, h, icon } from "../lib/dom";
import { colorOf, HUES } from "./colors";
import { formatted, inPercent } from "./formats";
import { fileAddress, isPicture, referencesIn } from "./references";
import { type Column, habits, isComputed, isError, isReferring, type Reference, type Row, type Value, valueType } from "./types";

const MOMENT = /^\d{4}-\d\d-\d\dT[\d:.]+Z$/;
const MOST_SHOWN = 200;
const moments = new Intl.DateTimeFormat([], { dateStyle: "medium", timeStyle: "short" });
const days = new Intl.DateTimeFormat([], { dateStyle: "medium", timeZone: "UTC" });

const ERRORS: Record<string, string> = {
  "#DIV/0!": "This divides by zero, or by an empty cell",
  "#VALUE!": "A value here is of the wrong kind, such as text where a number is needed",
  "#NUM!": "The result is too large, or is no real number or date",
  "#N/A": "No value matches",
  "#REF!": "A column or list that this draws on has been deleted, or the column now has a type that does not fit",
  "#NAME?": "This uses a name that is no column or function",
};
export const WITHHELD = "This draws on a list that is in the trash, or that you cannot open";
export const explanation = (error: string) => ERRORS[error] ?? "This cannot be worked out";

export const chip = (column: Column, option: string) => h("span", { class: "tag", style: `--tag: ${HUES[colorOf(column, option)]}` }, option);

const label = (text: string) => h("span", { class: "label" }, text.slice(0, 500));

/** A person, a related row or a file. Rows and files open. */
export function referenceChip(column: Column, reference: Reference): HTMLElement {
  const [type, { id, name, url }] = [valueType(column), reference];
  const attributes = { class: `reference ${type}`, title: name };
  if (type === "person") return h("span", attributes, h("span", { class: "initial", "aria-hidden": "true", "data-initial": [...name][0] }), label(name));
  if (type === "relation") {
    const href = url ?? (id && column.listId && `/list/${column.listId}?row=${id}`);
    return h("span", attributes, label(name), href && h("a", { href, tabindex: -1, draggable: "false", "aria-label": `Open ${name}` }, icon("arrow-up-right")));
  }
  if (!id) return h("span", attributes, icon("paperclip"), label(name));
  const link = { href: fileAddress(reference), target: "_blank", rel: "noopener", tabindex: -1, draggable: "false" };
  if (isPicture(reference)) return h("span", { ...attributes, class: "reference picture" }, h("a", link, h("img", { src: link.href, alt: name, loading: "lazy", decoding: "async", draggable: "false" })));
  return h("span", attributes, label(name), h("a", { ...link, "aria-label": `Open ${name}` }, icon("download")));
}

function withRest(shown: HTMLElement[], total: number): Child[] {
  const rest = total - shown.length;
  return [...shown, rest > 0 && h("small", { class: "rest" }, `+${rest.toLocaleString()}`)];
}

function remark(kind: string, words: string, ...content: Child[]): HTMLElement {
  return h("span", { class: kind, title: words }, ...content, h("span", { class: "unseen" }, words));
}

/** A string may be what was just typed, and not yet read by the server. */
export function cellContent(column: Column, value: Value, row?: Row): Child[] {
  const type = valueType(column);
  if (column.withheld) return [remark("withheld-cell", WITHHELD, icon("lock"))];
  if (isError(value)) return [remark("cell-error", explanation(value.error), icon("triangle-alert"), value.error)];
  if (type === "boolean") {
    const kind = isComputed(column.type) ? "tick computed" : "tick";
    return [h("span", { class: kind, role: "img", "aria-label": value === true ? "Yes" : "No" }, value === true && icon("check"))];
  }
  if (value === null || value === "") return [];
  if (Array.isArray(value) && isReferring(type)) {
    const named = referencesIn(column, value, row).filter(({ name }) => name);
    return withRest(named.slice(0, MOST_SHOWN).map((each) => referenceChip(column, each)), value.length);
  }
  if (Array.isArray(value) && type === "values") return withRest(value.slice(0, MOST_SHOWN).map((each) => h("span", { class: "reference" }, label(displayText(column, each)))), value.length);
  if (Array.isArray(value)) return value.map((option) => chip(column, String(option)));
  const text = displayText(column, value);
  if (type === "select") return [chip(column, text)];
  if (type === "url" && /^https?:\/\//i.test(text)) {
    return [h("span", { class: "label" }, text), h("a", { href: text, target: "_blank", rel: "noopener noreferrer", tabindex: -1, "aria-label": "Open the link" }, icon("external-link"))];
  }
  return [type === "number" ? h("span", { class: "label number" }, text) : label(text)];
}

/** As it is read: for totals, headings of groups and titles. */
export function displayText(column: Column, value: Value, row?: Row): string {
  const type = valueType(column);
  if (Array.isArray(value) && isReferring(type)) return referencesIn(column, value, row).flatMap(({ name }) => name || []).join(", ");
  if (Array.isArray(value)) return value.map((each) => displayText(column, each)).join(", ");
  if (typeof value === "boolean") return value ? "Yes" : "No";
  if (typeof value === "number") {
    // Digits past the fifteenth are only the noise of arithmetic.
    const number = Number.isInteger(value) || !isComputed(column.type) ? value : Number(value.toPrecision(15));
    return column.format ? formatted(number, column.format) : asText(column, number);
  }
  const text = asText(column, value);
  const parsed = typeof value === "string" ? Date.parse(value) : Number.NaN;
  if (Number.isNaN(parsed)) return text;
  if ((type === "datetime" || type === "values") && MOMENT.test(String(value))) return moments.format(parsed);
  return (type === "date" || type === "values") && DAY.test(text) ? days.format(parsed) : text;
}

/** As it is edited and copied. The server reads this back to the same value. */
export function asText(column: Column, value: Value, row?: Row): string {
  const type = valueType(column);
  if (isError(value)) return value.error;
  if (Array.isArray(value)) {
    const word = (each: Reference) => (type === "attachment" && each.id ? new URL(fileAddress(each), location.href).href : each.name || each.id);
    const words = isReferring(type) ? referencesIn(column, value, row).map(word) : value.map(String);
    return words.map((each) => (/[,"]/.test(each) ? quoted(each) : each)).join(", ");
  }
  if (typeof value === "number") return (column.format?.style === "percent" ? `${inPercent(value)}%` : String(value)).replace(".", habits.decimal);
  if (type !== "datetime" || !MOMENT.test(String(value))) return String(value ?? "");
  const moment = new Date(value as string);
  const local = new Date(moment.getTime() - moment.getTimezoneOffset() * 60_000);
  return local.toISOString().replace("T", " ").replace(/(:00)?\.000Z$|Z$/, "");
}

/** What is sent for typed text. Among percentages, 20 means 20%. */
export function asTyped(column: Column, text: string): string {
  return column.format?.style === "percent" && /\d\s*$/.test(text) && !text.includes("%") ? `${text.trim()}%` : text;
}

export const quoted = (text: string) => `"${text.replaceAll('"', '""')}"`;
