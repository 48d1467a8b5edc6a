/** What a form's filters put in the selects and checkboxes that it does not ask for. As on the server. */
import type { Column } from "./types";
import type { View } from "./views";

/** The values of a filter that can be a preset. */
export const presetChoices = ({ type, options = [] }: Column): string[] =>
  type === "boolean" ? ["true", "false"] : type === "select" ? options : [];

export function presetOf({ filters, hidden }: View, column: Column): string | undefined {
  const own = hidden.includes(column.key) ? filters.filter(({ key }) => key === column.key) : [];
  return own.find(({ operator, value }) => operator === "eq" && presetChoices(column).includes(value))?.value;
}
