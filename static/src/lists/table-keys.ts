/** What the keyboard and the clipboard do in the table. */
import { openMenu } from "../lib/menu";
import { attempt, copy } from "../lib/toast";
import { uploadFiles } from "./files";
import type { Table } from "./table";
import { insertRow, moveRows, selectionEntries } from "./table-menu";
import { itemsIn, valueIn } from "./types";

type Commands = Record<string, (() => unknown) | undefined>;

function readingCommands(table: Table): Commands {
  const open = () =>
    table.cursor.at.line < 0 ? table.activeCell?.querySelector("button")?.click() : table.edit(false);
  const menu = () => openMenu(table.activeCell ?? table.grid, selectionEntries(table));
  const selectAll = () => {
    table.cursor.selectAll();
    table.showCursor(false);
  };
  return {
    enter: open,
    f2: open,
    " ": open,
    contextmenu: menu,
    "control+/": menu,
    "control+a": selectAll,
    "control+enter": () => table.openRow(),
  };
}

function editingCommands(table: Table): Commands {
  const { edits } = table.model;
  const undoing = { "control+z": edits.undo, "control+shift+z": edits.redo, "control+y": edits.redo };
  if (table.cursor.at.line < 0) return undoing;
  return {
    ...undoing,
    delete: () => table.block.clear(),
    backspace: () => table.block.clear(),
    "control+d": () => table.block.fillDown(),
    "shift+enter": () => insertRow(table, "below"),
    "alt+arrowup": () => moveRows(table, -1),
    "alt+arrowdown": () => moveRows(table, 1),
  };
}

function commandFor(table: Table, event: KeyboardEvent): Commands[string] {
  const commands = { ...readingCommands(table), ...(table.model.mayEdit && editingCommands(table)) };
  const held = `${event.ctrlKey || event.metaKey ? "control+" : ""}${event.altKey ? "alt+" : ""}`;
  const key = event.key.toLowerCase();
  // On some keyboards "/" takes Shift.
  return (event.shiftKey ? commands[`${held}shift+${key}`] : undefined) ?? commands[held + key];
}

/** False unless the cursor is on a cell that holds files. */
export function attachFiles(table: Table, files: File[]): boolean {
  const { model, row, column } = table;
  if (!model.mayEdit || !row || column?.type !== "attachment" || !files.length) return false;
  const attach = (id: string) => {
    const ids = itemsIn(valueIn(model.edits.cellsOf(row), column.key));
    model.edits.set([[row, { [column.key]: [...ids, id] }]]);
  };
  void attempt(() => uploadFiles(model.list.id, files, attach));
  return true;
}

function transfer(table: Table, event: ClipboardEvent): void {
  const { block, model } = table;
  const pasted = event.clipboardData?.getData("text/plain");
  event.preventDefault();
  event.stopPropagation();
  if (table.cursor.at.line < 0 || !table.column) return;
  if (event.type === "paste" && attachFiles(table, [...(event.clipboardData?.files ?? [])])) return;
  void attempt(async () => {
    if (event.type === "paste") return model.mayEdit && pasted && block.paste(pasted);
    await copy(await block.text());
    if (event.type === "cut" && model.mayEdit) await block.clear();
  });
}

export function takeKeys(table: Table): void {
  const { grid, cursor } = table;
  /** After Escape, Tab leaves the table. */
  let isLeaving = false;
  grid.addEventListener("keydown", (event) => {
    if (event.target !== grid) return;
    const { key } = event;
    const isControl = (event.ctrlKey || event.metaKey) && !event.altKey;
    const hasMoved =
      key === "Tab"
        ? !isLeaving && cursor.tab(event.shiftKey ? -1 : 1, false)
        : cursor.press(event, table.pageLines);
    const command = commandFor(table, event);
    const types = !isControl && ([...key].length === 1 || key === "Process" || key === "Dead");
    if (key !== "Shift") isLeaving = key === "Escape";
    if (hasMoved || command) event.preventDefault();
    if (hasMoved || command || types) event.stopPropagation();
    if (hasMoved) table.showCursor();
    else if (command) void attempt(command);
    // The key then lands in the field that has just taken the focus.
    else if (types) table.edit(true);
  });
  // A browser sends these to where the text selection is, which may be the page around the table.
  for (const name of ["copy", "cut", "paste"] as const) {
    const listener = (event: ClipboardEvent) => document.activeElement === grid && transfer(table, event);
    document.addEventListener(name, listener, { capture: true, signal: table.life.signal });
  }
}
