/** A row as one line of a calendar, and the list of all that a crowded day has. */
import { askAndSend, field, openDialog } from "../../lib/dialog";
import { h, iconButton } from "../../lib/dom";
import { type Entry, openContextMenu, openMenu } from "../../lib/menu";
import { attempt } from "../../lib/toast";
import { chip, displayText } from "../cells";
import { openRow } from "../form";
import type { ListModel } from "../model";
import { rowEntries } from "../row-menu";
import { type Column, isEditable, type Row, valueIn } from "../types";
import { dayOf, fullName, timeOf, today } from "./dates";
import { fetchDay } from "./fetching";

const DAY_PAGE = 100;

export interface Planner {
  model: ListModel;
  column: Column;
  /** An empty day takes the row's date away. */
  move(row: Row, day: string): void;
}

export const mayMove = ({ model, column }: Planner) => model.mayEdit && isEditable(column);

export function titleOf({ model, column }: Planner, row: Row): string {
  const first = model.shownColumns().find(({ key, withheld }) => key !== column.key && !withheld);
  return (first && displayText(first, valueIn(row.rowData, first.key), row).slice(0, 200)) || "Untitled";
}

/** The row's option in the first select column that is shown. It is drawn as a dot. */
function mark({ model }: Planner, row: Row): HTMLElement | undefined {
  const select = model.shownColumns().find(({ type }) => type === "select");
  const option = select && valueIn(row.rowData, select.key);
  if (!select || typeof option !== "string") return undefined;
  return Object.assign(chip(select, option), { title: option });
}

function askForDay(planner: Planner, row: Row): Promise<void> {
  const value = dayOf(valueIn(row.rowData, planner.column.key)) || today();
  const input = h("input", { type: "date", name: "day", value, max: "9999-12-31", required: true });
  const question = { title: `Move “${titleOf(planner, row)}”`, verb: "Move" };
  return askAndSend(question, () => planner.move(row, input.value), field("To", input));
}

function actions(planner: Planner, row: Row): Entry[] {
  const { model, column } = planner;
  if (!mayMove(planner)) return rowEntries(model, row);
  const mayClear = !column.required && valueIn(row.rowData, column.key) !== null;
  return rowEntries(model, row, [
    {
      label: "Move to a day…",
      icon: "calendar",
      hint: "Shift + arrows",
      run: () => askForDay(planner, row),
    },
    mayClear && { label: "Remove the date", icon: "calendar-off", run: () => planner.move(row, "") },
  ]);
}

export function entry(planner: Planner, row: Row): HTMLElement {
  const time = timeOf(valueIn(row.rowData, planner.column.key));
  const title = titleOf(planner, row);
  const open = h(
    "button",
    { class: "month-open", title, onclick: () => openRow(planner.model, row) },
    mark(planner, row),
    time && h("small", {}, time),
    h("span", { class: "label" }, title),
  );
  const menu = iconButton({
    label: `Actions for ${title}`,
    icon: "ellipsis",
    run: (button) => openMenu(button, actions(planner, row)),
  });
  const oncontextmenu = (event: MouseEvent) => openContextMenu(event, actions(planner, row));
  const attributes = { class: "month-entry", "data-row": row.id, "data-movable": mayMove(planner) };
  return h("li", { ...attributes, oncontextmenu }, open, menu);
}

export function showDay(planner: Planner, day: string): void {
  const { model, column } = planner;
  const entries = h("ul", { class: "month-entries" });
  const more = h("button", { class: "button", hidden: true, onclick: () => attempt(load) }, "Show more");
  const close = iconButton({ label: "Close", icon: "x", run: () => dialog.close() });
  const header = h("header", {}, h("h2", {}, fullName(day)), close);
  const dialog = openDialog(fullName(day), "day-dialog", header, entries, more);

  async function load(): Promise<void> {
    more.hidden = true;
    const { rows, total } = await fetchDay(model, column.key, day, DAY_PAGE, entries.children.length);
    entries.append(...rows.map((row) => entry(planner, row)));
    more.hidden = entries.children.length >= total;
  }

  // A row opens beside the list, where this dialog would keep it out of reach.
  function closeForRow({ target }: Event): void {
    if ((target as Element).closest(".month-open, [role=menuitem]")) dialog.close();
  }

  dialog.addEventListener("click", closeForRow, { capture: true });
  void attempt(load);
}
