/** Draws one line of the table. */
import { commentSign } from "../comments/signs";
import { h, icon } from "../lib/dom";
import { cellContent } from "./cells";
import { rowAddress } from "./commenting";
import { groupTitle } from "./grouping";
import type { Line, Lines, Section } from "./lines";
import type { ListModel } from "./model";
import { totalContent, totalOf } from "./totals";
import { isEditable, type Row, valueIn, valueType } from "./types";

/** For the pointer. The keyboard has the row's menu. */
const pointerButton = (kind: string, title: string, picture: SVGElement) =>
  h("span", { class: kind, title, "aria-hidden": "true" }, picture);

function rowHeader(model: ListModel, { kind, offset }: Line, row?: Row): HTMLElement {
  const header = h("div", { role: "rowheader" });
  if (kind === "new") header.append(icon("plus"), h("span", { class: "unseen" }, "New row"));
  else header.append(h("span", { class: "row-number" }, String(offset + 1)));
  if (!row) return header;
  const help = model.mayEdit ? "Drag to move, or click for the menu" : "Menu";
  header.prepend(pointerButton("row-grip", help, icon("grip-vertical")));
  header.append(commentSign(rowAddress(row)) || "", pointerButton("row-open", "Open", icon("maximize-2")));
  return header;
}

function rowCells(model: ListModel, row?: Row): HTMLElement[] {
  const cells = row && model.edits.cellsOf(row);
  return model.shownColumns().map((column, index) => {
    const attributes = {
      role: "gridcell",
      "data-column": index,
      "data-type": valueType(column),
      "aria-readonly": !isEditable(column) && "true",
    };
    return h("div", attributes, ...(cells ? cellContent(column, valueIn(cells, column.key), row) : []));
  });
}

/** The name takes the room up to the first total. */
function headingCells(model: ListModel, lines: Lines, { group, count, isFolded }: Section): HTMLElement[] {
  const columns = model.shownColumns();
  const totals = group?.totals ?? {};
  const firstTotal = columns.findIndex((column, index) => index > 0 && totalOf(model, column));
  const span = firstTotal < 0 ? columns.length : firstTotal;
  const title = h(
    "span",
    { class: "group-title" },
    h(
      "strong",
      { class: "label" },
      group && lines.groupColumn ? groupTitle(lines.groupColumn, group) : "The rest",
    ),
    " ",
    h("small", {}, count.toLocaleString()),
    ...(columns.length && totalOf(model, columns[0]) !== "count"
      ? totalContent(model, columns[0], totals)
      : []),
  );
  const name = {
    role: "gridcell",
    class: "group-name",
    "aria-expanded": String(!isFolded),
    "aria-colspan": span,
  };
  return [
    h("div", { role: "rowheader" }, icon("chevron-down"), h("span", { class: "unseen" }, "Group")),
    h("div", { ...name, style: `grid-column: span ${span}` }, title),
    ...columns
      .slice(span)
      .map((column) =>
        h("div", { role: "gridcell", class: "group-total" }, ...totalContent(model, column, totals)),
      ),
  ];
}

export function drawLine(model: ListModel, lines: Lines, index: number): HTMLElement {
  const line = lines.at(index);
  const row = lines.rowAt(index);
  const element = h("div", { role: "row", "aria-rowindex": index + 2, "data-line": line?.kind });
  if (line?.kind === "heading") element.append(...headingCells(model, lines, line.section));
  else if (line) element.append(rowHeader(model, line, row), ...rowCells(model, row));
  if (line?.kind === "row" && !row) element.ariaBusy = "true";
  return element;
}
