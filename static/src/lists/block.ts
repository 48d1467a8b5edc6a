/** What can be done to a selected block of cells. */
import { ApiError } from "../lib/api";
import { counted } from "../lib/numbers";
import { toast } from "../lib/toast";
import { asText, asTyped } from "./cells";
import { readBlock, writeBlock } from "./clipboard";
import { newId } from "./edits";
import type { Lines } from "./lines";
import type { ListModel } from "./model";
import type { Rows } from "./rows";
import { type Cells, type Column, isEditable, isReferring, type Row, type Value, valueIn, valueType } from "./types";

const MOST_ROWS = 10_000;

export interface Bounds {
  top: number;
  bottom: number;
  left: number;
  right: number;
}

/** What was last copied here. Two people or rows may have one name, so pasting it back goes by their ids. */
let copied = { text: "", columns: [] as Column[], values: [] as Value[][] };

function pastedValue(column: Column, text: string, source?: Column, value?: Value): Value {
  const isSameKind = source && valueType(source) === column.type && source.listId === column.listId;
  return isSameKind && isReferring(column.type) && Array.isArray(value) ? value : asTyped(column, text);
}

/** Whether there is more than one line, and the first names the columns that it would land in. */
function startsWithNames(block: string[][], columns: Column[]): boolean {
  const isName = (text: string, index: number) => text.trim().toLowerCase() === columns[index].label.trim().toLowerCase();
  return block.length > 1 && columns.length > 0 && block[0].slice(0, columns.length).every(isName);
}

export class Block {
  constructor(private model: ListModel, private rows: Rows, private lines: Lines, readonly bounds: Bounds) {}

  private get columns() {
    return this.model.shownColumns().slice(this.bounds.left, this.bounds.right + 1);
  }

  get offsets(): number[] {
    return this.lines.offsets(this.bounds.top, this.bounds.bottom);
  }

  fetch(offsets = this.offsets): Promise<Row[]> {
    if (offsets.length > MOST_ROWS) throw new ApiError(400, `Take up to ${counted(MOST_ROWS, "row")} at a time, or use import and export`);
    return this.rows.load(offsets);
  }

  async text(): Promise<string> {
    const [{ columns }, rows] = [this, await this.fetch()];
    const values = rows.map((row) => columns.map(({ key }) => valueIn(this.model.edits.cellsOf(row), key)));
    const text = writeBlock(rows.map((row, at) => columns.map((column, index) => asText(column, values[at][index], row))));
    copied = { text, columns, values };
    return text;
  }

  async clear(): Promise<void> {
    const empty = Object.fromEntries(this.columns.filter(isEditable).map(({ key }) => [key, null]));
    if (Object.keys(empty).length) this.model.edits.set((await this.fetch()).map((row) => [row, empty]));
  }

  /** Copies the first row into the others, or into a single row the one above it. */
  fillDown(): Promise<void> {
    const { offsets } = this;
    if (offsets.length > 1) return this.fill(offsets.slice(0, 1), offsets.slice(1));
    return this.fill(this.lines.offsets(this.bounds.top - 1, this.bounds.top - 1), offsets);
  }

  /** Repeats the block's rows down to that line. */
  fillTo(line: number): Promise<void> {
    return this.fill(this.offsets, this.lines.offsets(this.bounds.bottom + 1, line));
  }

  private async fill(from: number[], to: number[]): Promise<void> {
    const columns = this.columns.filter(isEditable);
    if (!columns.length || !from.length) return;
    const rows = await this.fetch([...from, ...to]);
    const cellsOf = (row: Row) => Object.fromEntries(columns.map(({ key }) => [key, valueIn(this.model.edits.cellsOf(row), key)]));
    const pattern = rows.slice(0, from.length).map(cellsOf);
    this.model.edits.set(rows.slice(from.length).map((row, index) => [row, pattern[index % pattern.length]]));
  }

  /** One cell fills the block. More start at its corner, and add the rows and columns that they need to its group. */
  async paste(text: string): Promise<void> {
    const { model, bounds } = this;
    const block = readBlock(text);
    const own = text.replace(/\r\n/g, "\n") === copied.text ? copied : undefined;
    if (!own && startsWithNames(block, model.shownColumns().slice(bounds.left))) {
      block.shift();
      toast("The first line has the columns’ names, and was skipped");
    }
    const start = this.lines.at(bounds.top);
    if (!start || start.section.isFolded) return;
    if (block.length > MOST_ROWS) throw new ApiError(400, `Paste up to ${counted(MOST_ROWS, "row")} at a time, or use import`);
    const isSingle = block.flat().length === 1;
    const room = start.section.offset + start.section.count - start.offset;
    const offsets = isSingle ? this.offsets : Array.from({ length: Math.min(room, block.length) }, (_, index) => start.offset + index);
    const rows = await this.fetch(offsets);
    const width = isSingle ? this.columns.length : Math.max(...block.map((cells) => cells.length));
    await this.addColumns(bounds.left + width - model.shownColumns().length);
    const columns = model.shownColumns().slice(bounds.left, bounds.left + width);
    const skipped = columns.filter((column) => !isEditable(column));
    if (skipped.length) toast(`Nothing was pasted in ${skipped.map(({ label }) => `“${label}”`).join(", ")}, which cannot be typed in`);
    if (skipped.length === columns.length) return;
    const cellsAt = (row: number): Cells => {
      const entries = columns.flatMap((column, index) => {
        const [down, across] = isSingle ? [0, 0] : [row, index];
        if (!isEditable(column) || across >= block[down].length) return [];
        return [[column.key, pastedValue(column, block[down][across], own?.columns[across], own?.values[down]?.[across])]];
      });
      return Object.fromEntries(entries);
    };
    const { section } = this.lines.at(bounds.top) ?? start;
    const implied = { ...model.impliedCells(), ...this.lines.cellsFor(section) };
    const added = block.slice(rows.length).map((_, index) => ({ id: newId(), rowData: { ...implied, ...cellsAt(rows.length + index) } }));
    if (added.length) this.lines.insert(added, { section, offset: section.offset + section.count });
    model.edits.paste(rows.map((row, index) => [row, cellsAt(index)]), added);
  }

  private async addColumns(count: number): Promise<void> {
    const { model } = this;
    const more = Array.from({ length: count }, (_, index) => ({ label: `Column ${model.columns().length + index + 1}`, type: "text" as const }));
    if (more.length) await model.changeColumns(() => [...model.columns(), ...more]);
  }
}
