/** What a rollup reads through which relation, and what it makes of that. */
import { ApiError, api } from "../../lib/api";
import { field } from "../../lib/dialog";
import { h } from "../../lib/dom";
import { attempt } from "../../lib/toast";
import { type Column, valueType } from "../types";
import type { List } from "../views";
import { type Part, setChoices } from "./parts";

export interface TypedRollup {
  relation: string;
  field: string;
  function: string;
}

const ORDERED = ["number", "date", "datetime"];
/** With the types that each can read, where that is not all. */
const FUNCTIONS: Record<string, { label: string; types?: string[] }> = {
  count: { label: "Count the rows" },
  sum: { label: "Sum", types: ["number", "boolean"] },
  average: { label: "Average", types: ["number", "boolean"] },
  min: { label: "Smallest or earliest", types: ORDERED },
  max: { label: "Largest or latest", types: ORDERED },
  values: { label: "Show the values" },
};

const choices = (columns: Column[]) => columns.map(({ key, label }): [string, string] => [key, label]);

/** `gives` is told whether the result is a number, and the column that is read. */
export function rollupPart(
  list: List,
  ownKey: string | undefined,
  start: TypedRollup,
  gives: (isNumber: boolean, read?: Column) => void,
): Part<TypedRollup> {
  const relations = list.schema.fields.filter(
    ({ key, type, withheld }) => type === "relation" && !withheld && key !== ownKey,
  );
  const state = { ...start };
  if (!relations.length) {
    const advice = "A rollup counts or sums up related rows. Add a relation column first.";
    const read = () => {
      throw new ApiError(400, "This list has no relation to roll up");
    };
    gives(false);
    return { element: h("p", { class: "notice" }, advice), typed: () => start, read };
  }
  const relation = h("select", { name: "relation" });
  const kind = h("select", { name: "function" });
  const target = h("select", { name: "field" });
  const targetField = field("Of the column", target);
  const help = h("div", { class: "help" });
  targetField.append(help);
  let others: Column[] = [];
  const adapt = () => {
    const { types } = FUNCTIONS[kind.value];
    const fitting = others.filter((other) => !other.withheld && (!types || types.includes(valueType(other))));
    // A sum is more often of numbers than of ticks.
    if (types) fitting.sort((a, b) => Number(valueType(b) === "number") - Number(valueType(a) === "number"));
    setChoices(target, choices(fitting), state.field);
    targetField.hidden = kind.value === "count";
    const read = targetField.hidden ? undefined : fitting.find(({ key }) => key === target.value);
    const type = read && valueType(read);
    const ticks =
      kind.value === "sum" ? "The number of rows that are ticked." : "The share of rows that are ticked.";
    help.textContent = !fitting.length
      ? "That list has no column of a type that fits."
      : types && type === "boolean"
        ? ticks
        : "";
    gives(kind.value !== "values" && !type?.startsWith("date"), read);
  };
  const load = () =>
    attempt(async () => {
      const key = relation.value;
      const listId = relations.find((each) => each.key === key)?.listId;
      const other: List = (await api("GET", `/api/lists/${listId}`)).data;
      if (key !== relation.value) return;
      others = other.schema.fields.filter((each) => listId !== list.id || each.key !== ownKey);
      adapt();
    });
  setChoices(relation, choices(relations), state.relation);
  setChoices(
    kind,
    Object.entries(FUNCTIONS).map(([name, { label }]) => [name, label]),
    state.function,
  );
  const element = h("div", {}, field("Through", relation), field("Calculate", kind), targetField);
  element.addEventListener("input", (event) => {
    Object.assign(state, {
      relation: relation.value,
      function: kind.value,
      field: event.target === target ? target.value : state.field,
    });
    if (event.target !== relation) return adapt();
    others = [];
    adapt();
    void load();
  });
  void load();
  const read = () => {
    if (kind.value !== "count" && !target.value) throw new ApiError(400, "Choose the column to roll up");
    return {
      relation: relation.value,
      function: kind.value,
      field: kind.value === "count" ? undefined : target.value,
    };
  };
  return { element, typed: () => ({ ...state }), read };
}
