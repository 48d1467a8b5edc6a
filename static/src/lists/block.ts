/** What can be done to a selected block of cells. */
import { ApiError } from "../lib/api";
import { counted } from "../lib/numbers";
import { asText } from "./cells";
import { readBlock, writeBlock } from "./clipboard";
import { newId } from "./edits";
import type { ListModel } from "./model";
import type { Rows } from "./rows";
import { type Cells, type Row, valueIn } from "./types";

const MOST_ROWS = 10_000;

export class Block {
  constructor(private model: ListModel, private rows: Rows, readonly top: number, readonly bottom: number, readonly left: number, readonly right: number) {}

  private get columns() {
    return this.model.columns().slice(this.left, this.right + 1);
  }

  private fetch(bottom = this.bottom): Promise<Row[]> {
    if (bottom - this.top >= MOST_ROWS) throw new ApiError(400, `Take up to ${counted(MOST_ROWS, "row")} at a time, or use import and export`);
    return this.rows.range(this.top, bottom);
  }

  async text(): Promise<string> {
    return writeBlock((await this.fetch()).map((row) => this.columns.map((column) => asText(column, valueIn(this.model.edits.cellsOf(row), column.key), row))));
  }

  async clear(): Promise<void> {
    const empty = Object.fromEntries(this.columns.map(({ key }) => [key, null]));
    this.model.edits.set((await this.fetch()).map((row) => [row, empty]));
  }

  async deleteRows(): Promise<void> {
    const rows = await this.fetch();
    if (rows.length) this.model.edits.remove(rows);
  }

  /** One cell fills the block. More start at its corner, and add the rows and columns that they need. */
  async paste(text: string): Promise<void> {
    let block = readBlock(text);
    if (block.flat().length === 1) block = Array(this.bottom - this.top + 1).fill(this.columns.map(() => block[0][0]));
    const rows = await this.fetch(this.top + block.length - 1);
    const missing = this.left + Math.max(...block.map((cells) => cells.length)) - this.model.columns().length;
    const more = Array.from({ length: missing }, (_, index) => ({ label: `Column ${this.model.columns().length + index + 1}`, type: "text" as const }));
    if (more.length) await this.model.changeColumns(() => [...this.model.columns(), ...more]);
    const cells = block.map((texts): Cells => Object.fromEntries(texts.map((text, index) => [this.model.columns()[this.left + index].key, text])));
    const added = cells.slice(rows.length).map((data) => ({ id: newId(), rowData: { ...this.model.impliedCells(), ...data } }));
    added.forEach((row) => this.rows.add(row));
    this.model.edits.set(rows.map((row, index) => [row, cells[index]]), added);
  }
}
