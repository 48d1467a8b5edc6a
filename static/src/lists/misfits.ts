/** The server stores all of a batch or none. A paste is sent again without the cells that it refuses. */
import type { ApiError } from "../lib/api";
import type { Cells } from "./types";
import type { Batch } from "./waiting";

/** Each refused value costs a request. After this many in one column, the rest of that is left out untried. */
const MOST_TRIES = 20;

export interface Misfit {
  cells: Cells;
  /** By the column's key. */
  reasons: Record<string, string>;
}

export class Sifted {
  /** What may still be stored. */
  rows: Batch["rows"];
  /** By the row's id. */
  readonly misfits = new Map<string, Misfit>();
  private tries = new Map<string, number>();

  constructor(private batch: Batch) {
    this.rows = batch.rows;
  }

  /** Takes out what the error is about, and all that is like it. False if it is about no one cell. */
  drop({ status, message, reply }: ApiError): boolean {
    const { column: key, row = this.rows.length === 1 ? 1 : 0 } = reply ?? {};
    const culprit = this.rows[row - 1];
    if (!this.batch.pasted || status !== 400 || !culprit || typeof key !== "string") return false;
    const tries = (this.tries.get(key) ?? 0) + 1;
    this.tries.set(key, tries);
    const reason = message.replace(/^Row \d+: /, "");
    if (Object.hasOwn(culprit.data, key)) this.dropCells(key, culprit.data[key], reason, tries >= MOST_TRIES);
    else if (tries < 2 * MOST_TRIES) this.dropRow(culprit, key, reason);
    else return false;
    return true;
  }

  private dropCells(key: string, refused: unknown, reason: string, isLastTry: boolean): void {
    this.rows = this.rows.flatMap((row) => {
      const { [key]: value, ...data } = row.data;
      const isSame = JSON.stringify(value) === JSON.stringify(refused);
      if (!Object.hasOwn(row.data, key) || !(isSame || isLastTry)) return row;
      this.note(row.id, { [key]: value }, key, isSame ? reason : "Too much else in its column did not fit");
      const { [key]: _, ...was } = row.was ?? {};
      return Object.keys(data).length ? { ...row, data, was: row.was && was } : [];
    });
  }

  /** A new row that lacks a required cell. */
  private dropRow(row: Batch["rows"][number], key: string, reason: string): void {
    this.note(row.id, row.data, key, reason);
    this.rows = this.rows.filter((other) => other !== row);
  }

  private note(id: string, cells: Cells, key: string, reason: string): void {
    const earlier = this.misfits.get(id);
    this.misfits.set(id, {
      cells: { ...earlier?.cells, ...cells },
      reasons: { [key]: reason, ...earlier?.reasons },
    });
  }
}
