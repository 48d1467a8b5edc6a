/** Values as they are shown, and as text. */
import { type Child, h, icon } from "../lib/dom";
import { type Column, habits, type Row, type Value } from "./types";

const HUES = ["#7a8b99", "#d08a1d", "#2f9e6e", "#3f7fd6", "#9b59c7", "#d6558a", "#d9573b", "#1fa2ad", "#8a9a2b"];
const MOMENT = /^\d{4}-\d\d-\d\dT[\d:.]+Z$/;
const moments = new Intl.DateTimeFormat([], { dateStyle: "medium", timeStyle: "short" });
const days = new Intl.DateTimeFormat([], { dateStyle: "medium", timeZone: "UTC" });

export const chip = (column: Column, option: string) =>
  h("span", { class: "tag", style: `--tag: ${HUES[Math.max(0, column.options?.indexOf(option) ?? 0) % HUES.length]}` }, option);

/** A string may be what was just typed, and not yet read by the server. */
export function cellContent(column: Column, value: Value, _row?: Row): Child[] {
  if (column.type === "boolean") {
    return [h("span", { class: "tick", role: "img", "aria-label": value === true ? "Yes" : "No" }, value === true && icon("check"))];
  }
  if (value === null || value === "") return [];
  if (Array.isArray(value)) return value.map((option) => chip(column, option));
  const text = asText(column, value);
  if (column.type === "select") return [chip(column, text)];
  if (column.type === "url" && /^https?:\/\//i.test(text)) {
    return [h("span", { class: "label" }, text), h("a", { href: text, target: "_blank", rel: "noopener noreferrer", tabindex: -1, "aria-label": "Open the link" }, icon("external-link"))];
  }
  const parsed = Date.parse(String(value));
  const format = column.type === "datetime" && MOMENT.test(String(value)) ? moments : column.type === "date" && /^\d{4}-\d\d-\d\d$/.test(text) && days;
  return [h("span", { class: "label" }, format && !isNaN(parsed) ? format.format(parsed) : text.slice(0, 500))];
}

/** As it is edited and copied. The server reads this back to the same value. */
export function asText(column: Column, value: Value, _row?: Row): string {
  if (Array.isArray(value)) return value.map((option) => (/[,"]/.test(option) ? quoted(option) : option)).join(", ");
  if (typeof value === "number") return String(value).replace(".", habits.decimal);
  if (column.type !== "datetime" || !MOMENT.test(String(value))) return String(value ?? "");
  const moment = new Date(value as string);
  const local = new Date(moment.getTime() - moment.getTimezoneOffset() * 60_000);
  return local.toISOString().replace("T", " ").replace(/(:00)?\.000Z$|Z$/, "");
}

export const quoted = (text: string) => `"${text.replaceAll('"', '""')}"`;
