/** Inserting, duplicating, moving and deleting the table's selected rows. */
import { api } from "../lib/api";
import { attempt, toast } from "../lib/toast";
import type { Block } from "./block";
import { newId } from "./edits";
import { openRow } from "./form";
import type { Line, Lines } from "./lines";
import type { ListModel } from "./model";
import { agreeToTrash, copyOf } from "./row-menu";
import { copyTexts } from "./row-texts";
import type { Rows } from "./rows";
import { type Cells, type Row, valueIn } from "./types";

/** A place between rows: in front of the one at `offset`, or at the end of the section. */
export type Gap = Omit<Line, "kind">;

export const SORTED = "This view is sorted. Remove the sort to put its rows in an order of your own.";

export const lacksRequired = (model: ListModel, cells: Cells, except?: string) =>
  model.columns().some(({ key, required }) => required && key !== except && valueIn(cells, key) === null);

export class Arranging {
  constructor(
    private model: ListModel,
    private rows: Rows,
    private lines: Lines,
  ) {}

  get isSorted(): boolean {
    return this.model.view.sorts.length > 0;
  }

  /** The id of the row after the gap. What is last in the list is last in its group. */
  private async rowAfter({ section, offset }: Gap): Promise<string | null> {
    if (offset >= section.offset + section.count) return null;
    const row = this.rows.at(offset) ?? (await this.rows.load([offset]))[0];
    return row?.id ?? null;
  }

  /** Resolves to the row, unless it needs a form. */
  async insert(gap: Gap): Promise<Row | undefined> {
    const { model } = this;
    const row = { id: newId(), rowData: { ...model.impliedCells(), ...this.lines.cellsFor(gap.section) } };
    const before = await this.rowAfter(gap);
    if (lacksRequired(model, row.rowData)) {
      await this.insertByForm(row, before);
      return undefined;
    }
    this.lines.insert([row], gap);
    model.edits.insert([row], before);
    return row;
  }

  /** The form adds its row at the end, unless it is cancelled. */
  private async insertByForm({ id, rowData }: Row, before: string | null): Promise<void> {
    const { model } = this;
    await openRow(model, null, rowData, id);
    const added = await api("GET", `${model.url}/data/${id}`).catch(() => null);
    if (!added) return;
    model.edits.move([[added.data, {}]], before, null);
    model.changed(true);
  }

  gapAfter(block: Block): Gap | undefined {
    const line = this.lines.at(block.bounds.bottom);
    return line && { section: line.section, offset: line.offset + Number(line.kind === "row") };
  }

  async duplicate(block: Block): Promise<Row[]> {
    const originals = await block.fetch();
    const copies = originals.map((row) => copyOf(this.model, row));
    const gap = this.gapAfter(block);
    if (!gap) return [];
    const before = await this.rowAfter(gap);
    this.lines.insert(copies, gap);
    this.model.edits.insert(copies, before);
    void attempt(() => copyTexts(this.model, originals, copies));
    return copies;
  }

  async trash(block: Block): Promise<void> {
    const rows = await block.fetch();
    if (!rows.length || !(await agreeToTrash(this.model, rows))) return;
    this.rows.remove(rows);
    this.model.edits.remove(rows);
  }

  /** Past the row above or below, or into the next group. */
  async step(block: Block, direction: number): Promise<void> {
    const { top, bottom } = block.bounds;
    const own = this.lines.at(direction < 0 ? top : bottom)?.section;
    for (let index = direction < 0 ? top - 1 : bottom + 1; ; index += direction) {
      const line = this.lines.at(index);
      if (!line) return;
      const { kind, section, offset } = line;
      if (section.isFolded || (section === own && kind !== "row")) continue;
      const passes = kind === "row" && (section === own) === direction > 0;
      return this.move(block, { section, offset: offset + Number(passes) });
    }
  }

  async move(block: Block, gap: Gap): Promise<void> {
    const { offsets } = block;
    const { section } = gap;
    const end = section.offset + section.count;
    const isRegrouped = offsets.some((offset) => offset < section.offset || offset >= end);
    const cells = isRegrouped ? this.lines.cellsFor(section) : {};
    if (!offsets.length) return;
    if (isRegrouped && !Object.keys(cells).length) return void toast("Rows cannot be moved into that group");
    if (!isRegrouped && this.isSorted) return void toast(SORTED);
    const rows = await block.fetch();
    let { offset } = gap;
    while (offset < end && offsets.includes(offset)) offset += 1;
    const before = this.isSorted ? undefined : await this.rowAfter({ section, offset });
    const last = this.lines.at(block.bounds.bottom) ?? gap;
    const formerly = await this.rowAfter({ section: last.section, offset: offsets[offsets.length - 1] + 1 });
    if (!isRegrouped && before === formerly) return;
    this.rows.remove(rows);
    this.lines.insert(rows, { section, offset: offset - offsets.filter((each) => each < offset).length });
    this.model.edits.move(
      rows.map((row) => [row, cells]),
      before,
      formerly,
    );
  }
}
