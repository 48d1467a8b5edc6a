/** What a mouse or a finger does in the table: selecting, dragging rows and filling down. */
import { h } from "../lib/dom";
import { openContextMenu, openMenu } from "../lib/menu";
import { attempt } from "../lib/toast";
import type { Gap } from "./arranging";
import { dragOverLines } from "./line-drag";
import type { Table } from "./table";
import { attachFiles } from "./table-keys";
import { selectionEntries } from "./table-menu";

const CELL = '[role="gridcell"], [role="rowheader"]';

const lineOf = (cell: Element) => Number(cell.parentElement?.ariaRowIndex) - 2;

function selectCell(table: Table, cell: HTMLElement, isExtending: boolean): void {
  const { cursor } = table;
  const place = { line: lineOf(cell), column: Number(cell.dataset.column ?? 0) };
  const anchor = isExtending ? cursor.anchor : place;
  table.focus();
  cursor.select(place, cell.dataset.column ? anchor : { ...anchor, column: Number.POSITIVE_INFINITY });
  table.showCursor(cell.dataset.column !== undefined);
}

function press(table: Table, event: MouseEvent): void {
  const target = event.target as HTMLElement;
  const cell = target.closest<HTMLElement>(CELL);
  if (!cell || target.closest("a, .comment-sign") || (event.button === 2 && cell.ariaSelected)) return;
  const isAgain = cell.matches(".active-cell") && document.activeElement === table.grid;
  event.preventDefault();
  selectCell(table, cell, event.shiftKey);
  if (event.button || event.shiftKey) return;
  if (table.line?.kind === "heading") table.fold();
  else if (target.closest(".tick") || (isAgain && matchMedia("(hover: none)").matches)) table.edit(false);
}

/** A mark over the lines that goes when the drag ends. */
function marker(table: Table, kind: string) {
  const element = h("div", { class: kind, hidden: true });
  table.sheet.append(element);
  const cover = (first: number, count: number) => {
    element.hidden = false;
    element.style.top = `${(first + 1) * table.lineHeight}px`;
    element.style.height = `${count * table.lineHeight}px`;
  };
  return { element, cover };
}

const surfaceOf = ({ sheet, body, lineHeight }: Table) => ({ scroller: sheet, body, lineHeight });

function dragRows(table: Table, down: PointerEvent, header: HTMLElement): void {
  const { top, bottom } = table.cursor.bounds;
  if (lineOf(header) < top || lineOf(header) > bottom) selectCell(table, header, false);
  table.focus();
  const mark = marker(table, "drop-line");
  let target: { index: number; isAfter: boolean } | undefined;
  const gap = (): Gap | undefined => {
    const line = target && table.lines.at(target.index);
    return line && { ...line, offset: line.offset + Number(line.kind === "row" && target?.isAfter) };
  };
  dragOverLines(down, {
    ...surfaceOf(table),
    over(at) {
      if (!table.model.mayEdit) return;
      const index = Math.min(Math.floor(at), table.lines.count - 1);
      const kind = table.lines.at(index)?.kind;
      target = { index, isAfter: kind === "heading" || (kind === "row" && at - index > 0.5) };
      mark.cover(index + Number(target.isAfter), 0);
      mark.element.style.left = `${table.sheet.scrollLeft}px`;
    },
    end(how) {
      const to = gap();
      mark.element.remove();
      if (how === "dropped" && to) void attempt(() => table.arranging.move(table.block, to));
      // A menu that opens before the click has ended is closed by it.
      if (how === "clicked") setTimeout(() => openMenu(table.activeCell ?? header, selectionEntries(table)));
    },
  });
}

function dragFill(table: Table, down: PointerEvent): void {
  const { block, cursor } = table;
  const { top, bottom, left, right } = block.bounds;
  const mark = marker(table, "fill-outline");
  const [first, last] = [left, right].map((column) => table.head.children[column + 1] as HTMLElement);
  let line = bottom;
  mark.element.style.left = `${first.offsetLeft}px`;
  mark.element.style.width = `${last.offsetLeft + last.offsetWidth - first.offsetLeft}px`;
  dragOverLines(down, {
    ...surfaceOf(table),
    over(at) {
      line = Math.max(bottom, Math.min(Math.floor(at), table.lines.lastRow));
      mark.cover(top, line - top + 1);
    },
    end(how) {
      mark.element.remove();
      if (how !== "dropped" || line === bottom) return;
      cursor.select({ line: top, column: left }, { line, column: right });
      table.showCursor(false);
      void attempt(() => block.fillTo(line));
    },
  });
}

function takeFiles(table: Table): void {
  const cellAt = ({ target, dataTransfer }: DragEvent) =>
    table.model.mayEdit && dataTransfer?.types.includes("Files")
      ? (target as Element).closest<HTMLElement>('[data-line="row"] > [data-type="attachment"]')
      : null;
  for (const name of ["dragover", "drop"] as const) {
    table.body.addEventListener(name, (event) => {
      const cell = cellAt(event);
      if (!cell) return;
      event.preventDefault();
      event.stopPropagation();
      selectCell(table, cell, false);
      if (name === "drop") attachFiles(table, [...(event.dataTransfer?.files ?? [])]);
    });
  }
}

export function takePointer(table: Table): void {
  const { body, grid } = table;
  body.addEventListener("pointerdown", (event) => {
    const target = event.target as Element;
    const header = target.closest(".row-grip")?.parentElement;
    if (event.button) return;
    if (header) dragRows(table, event, header);
    else if (target.matches(".fill-handle")) dragFill(table, event);
  });
  body.addEventListener("mousedown", (event) => press(table, event));
  body.addEventListener("mouseover", (event) => {
    const cell = (event.target as Element).closest<HTMLElement>(CELL);
    const isSelecting = event.buttons === 1 && document.activeElement === grid;
    if (cell && isSelecting && cell.parentElement?.dataset.line !== "heading") selectCell(table, cell, true);
  });
  body.addEventListener("click", ({ target }) => {
    if ((target as Element).closest(".row-open")) void attempt(() => table.openRow());
  });
  body.addEventListener("dblclick", ({ target }) => {
    const isToggled = table.model.mayEdit && table.column?.type === "boolean";
    const isOnCell = (target as Element).closest("[data-column]") && !(target as Element).closest("a");
    if (isOnCell && !isToggled) table.edit(false);
  });
  body.addEventListener("contextmenu", (event) => openContextMenu(event, selectionEntries(table)));
  takeFiles(table);
}
