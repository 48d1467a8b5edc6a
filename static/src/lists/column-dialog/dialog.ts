/** The dialog that makes or changes a column. */
import { askAndSend, field } from "../../lib/dialog";
import { h } from "../../lib/dom";
import { unsent } from "../../lib/unsent";
import { WITHHELD } from "../cells";
import {
  type Column,
  type ColumnType,
  dateOrderSelect,
  hasOptions,
  isComputed,
  type NumberFormat,
  TYPES,
  typeSelect,
} from "../types";
import type { List } from "../views";
import { type FormatPart, formatPart } from "./format";
import { FormulaPart } from "./formula";
import { namesOf, withNames } from "./formula-text";
import { type OptionRow, optionRows, optionsPart } from "./options";
import type { Draft, Part } from "./parts";
import { relationPart, type TypedRelation } from "./relation";
import { rollupPart, type TypedRollup } from "./rollup";

interface Typed {
  label: string;
  type: string;
  required: boolean;
  rows: OptionRow[];
  format: NumberFormat | null;
  relation: TypedRelation;
  rollup: TypedRollup;
  formula: string;
}

const HELP: Partial<Record<ColumnType, string>> = {
  person: "People who can open this list. They are told when they are assigned.",
  relation: "Links to rows of another list, or of this one.",
  attachment: "Pictures and other files.",
  rollup: "Counts or sums up related rows.",
  createdTime: "When each row was added.",
  updatedTime: "When each row was last changed.",
};

function typedFor(list: List, column: Draft): Typed {
  return {
    label: column.label ?? "",
    type: column.type ?? "text",
    required: Boolean(column.required),
    rows: optionRows(column),
    format: column.format ?? null,
    relation: { listId: column.listId ?? "", reverseLabel: "" },
    rollup: {
      relation: column.relation ?? "",
      field: column.field ?? "",
      function: column.function ?? "count",
    },
    formula: withNames(column.formula ?? "", namesOf(list.schema.fields)),
  };
}

/** What was typed earlier, with the options that have been added since, which it would otherwise remove. */
function resumed(start: Typed, earlier?: Partial<Typed> & { rows: OptionRow[]; start: Typed }): Typed {
  if (!earlier) return start;
  const added = start.rows.filter(([option]) => !earlier.start.rows.some(([known]) => known === option));
  return { ...start, ...earlier, rows: [...earlier.rows, ...added] };
}

class Fields {
  private name = h("input", { name: "label", maxlength: 200, autocomplete: "off" });
  private type: HTMLSelectElement;
  private help = h("div", { class: "help" });
  private slot = h("div", {});
  private required = h("input", { type: "checkbox" });
  private requiredField = h("label", { class: "check" }, this.required, "A row must have a value here");
  readonly order = dateOrderSelect();
  private orderField = field("Dates like 01/02/2025", this.order);
  private format: FormatPart;
  /** Each is made when its type is first chosen, since most ask the server for something. */
  private parts: {
    rows?: Part<OptionRow[]>;
    relation?: Part<TypedRelation>;
    rollup?: Part<TypedRollup>;
    formula?: FormulaPart;
  } = {};
  private current?: Part<unknown>;
  private givesNumbers: Record<string, boolean> = { number: true };
  private relatedTitle = "";
  readonly element: HTMLElement;

  constructor(
    private list: List,
    private column: Draft,
    private shown: Typed,
  ) {
    this.name.value = shown.label;
    this.required.checked = shown.required;
    this.type = typeSelect("type", shown.type);
    this.format = formatPart(shown.format);
    if (column.result === "number") this.givesNumbers[column.type ?? ""] = true;
    const typeField = field("Type", this.type);
    typeField.append(this.help);
    const rest = [this.slot, this.format.element, this.orderField, this.requiredField];
    this.element = h("div", { class: "column-fields" }, field("Name", this.name), typeField, ...rest);
    this.type.addEventListener("change", () => this.showType());
    this.format.element.addEventListener("input", () => this.adapt());
    this.showType();
  }

  private partFor(type: string): Part<unknown> | undefined {
    const { list, column, shown, parts } = this;
    const gives = (isNumber: boolean, read?: Column) => {
      if (!column.key && type === "rollup") this.format.suggest(read?.format);
      this.givesNumbers[type] = isNumber;
      this.adapt();
    };
    const related = (title: string) => {
      this.relatedTitle = title;
      this.adapt();
    };
    if (hasOptions(type)) {
      parts.rows ??= optionsPart(shown.rows);
      return parts.rows;
    }
    if (type === "relation") parts.relation ??= relationPart(list, column, shown.relation, related);
    // Its settings name columns of a list that the reader cannot open.
    else if (column.withheld && type === column.type) return undefined;
    else if (type === "rollup") parts.rollup ??= rollupPart(list, column.key, shown.rollup, gives);
    else if (type === "formula") parts.formula ??= new FormulaPart(list, column.key, shown.formula, gives);
    return parts[type as keyof typeof parts];
  }

  private showType(): void {
    this.current = this.partFor(this.type.value);
    this.slot.replaceChildren(this.current?.element ?? "");
    this.adapt();
  }

  private adapt(): void {
    const type = this.type.value as ColumnType;
    const { column } = this;
    const isWithheld = column.withheld && type === column.type && type !== "relation";
    this.help.textContent = isWithheld ? `${WITHHELD}. Its settings stay as they are.` : (HELP[type] ?? "");
    this.name.placeholder = (type === "relation" && this.relatedTitle) || TYPES[type].label;
    this.format.element.hidden = !this.givesNumbers[type];
    this.format.element.toggleAttribute("disabled", !this.givesNumbers[type]);
    this.orderField.hidden =
      !column.key || !type.startsWith("date") || Boolean(column.type?.startsWith("date"));
    this.requiredField.hidden = isComputed(type);
    this.parts.formula?.showIn(this.format.typed());
  }

  typed(): Typed {
    const { parts, shown } = this;
    return {
      label: this.name.value,
      type: this.type.value,
      required: this.required.checked,
      rows: parts.rows?.typed() ?? shown.rows,
      format: this.format.typed(),
      relation: parts.relation?.typed() ?? shown.relation,
      rollup: parts.rollup?.typed() ?? shown.rollup,
      formula: parts.formula?.typed() ?? shown.formula,
    };
  }

  read(): Draft {
    const type = this.type.value as ColumnType;
    return {
      label: this.name.value.trim() || this.name.placeholder,
      type,
      required: this.required.checked && !isComputed(type),
      ...this.current?.read(),
      ...(this.givesNumbers[type] && this.format.read()),
    };
  }
}

/** JSON in which the order of keys does not count. */
const canonical = (value: unknown) =>
  JSON.stringify(value, (_, each) =>
    each?.constructor === Object ? Object.fromEntries(Object.entries(each).sort()) : each,
  );

/** It stays open while `save` gives false. */
export function askColumn(
  list: List,
  column: Draft,
  save: (draft: Draft, more: object) => Promise<boolean>,
): Promise<void> {
  const key = `column:${list.id}:${column.key ?? `new ${column.type}`}`;
  const start = typedFor(list, column);
  const fields = new Fields(list, column, resumed(start, unsent(key)));
  const read = () =>
    canonical(fields.typed()) === canonical(start) ? undefined : { ...fields.typed(), start };
  const submit = () => save(fields.read(), { dateOrder: fields.order.value || undefined });
  const words = column.key
    ? { title: "Edit the column", verb: "Save" }
    : { title: "New column", verb: "Add" };
  return askAndSend({ ...words, keeping: { key, read } }, submit, fields.element);
}
