/** Rows in groups: the table's sections and the board's lanes. */
import type { Child } from "../lib/dom";
import { chip, displayText } from "./cells";
import { type Column, isEditable, isReferring, type Value, valueType } from "./types";
import type { Group } from "./views";

export const groupsBoard = ({ type }: Column) => ["select", "person", "boolean"].includes(type);
export const groupsTable = (column: Column) => !["attachment", "values"].includes(valueType(column));

export const groupKey = ({ value }: Pick<Group, "value">) => JSON.stringify(value);

export function groupName(column: Column, { value, label }: Pick<Group, "value" | "label">): string {
  const type = valueType(column);
  if (type === "boolean") return value ? column.label : `Not ${column.label}`;
  if (value === null) return `No ${column.label}`;
  if (type === "datetime" && String(value).length === 10)
    return displayText({ ...column, type: "date" }, value);
  return isReferring(type) || typeof value === "object" ? label : displayText(column, value);
}

export function groupTitle(column: Column, group: Pick<Group, "value" | "label">): Child {
  const name = groupName(column, group);
  return column.type === "select" && group.value !== null ? chip(column, name) : name;
}

/** The cell that puts a row in the group, if there is one. */
export function cellOfGroup(column: Column, { value }: Group): Value | undefined {
  if (!isEditable(column)) return undefined;
  const holdsSeveral = isReferring(column.type) || column.type === "multiselect";
  return holdsSeveral && typeof value === "string" ? [value] : value;
}
