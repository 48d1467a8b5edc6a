/** The table's active cell and selection. They stay on their rows and columns when others move. */
import type { Lines } from "./lines";
import type { ListModel } from "./model";
import { isEditable } from "./types";

/** Line -1 has the columns' headings. */
export interface Place {
  line: number;
  column: number;
}

interface Pin {
  line?: string;
  column?: string;
}

const clamp = (value: number, least: number, most: number) => Math.max(least, Math.min(value, most));

export class Cursor {
  at: Place = { line: 0, column: 0 };
  anchor = this.at;
  /** The column in which a run of Tabs began. Enter goes back to it. */
  private runStart: number | undefined;
  private pins: [Pin, Pin] = [{}, {}];

  constructor(
    private model: ListModel,
    private lines: Lines,
  ) {}

  private get width(): number {
    return this.model.shownColumns().length;
  }

  get bounds() {
    const { at, anchor } = this;
    return {
      top: Math.max(0, Math.min(at.line, anchor.line)),
      bottom: Math.max(at.line, anchor.line),
      left: Math.min(at.column, anchor.column),
      right: Math.max(at.column, anchor.column),
    };
  }

  select(at: Place, anchor = at): void {
    this.at = this.inside(at);
    this.anchor = this.inside(anchor);
    this.runStart = undefined;
    this.pin();
  }

  extendTo({ line, column }: Place): void {
    this.select({ line: Math.max(0, line), column }, this.anchor);
  }

  selectAll(): void {
    this.select({ line: 0, column: 0 }, { line: this.lines.lastRow, column: this.width });
  }

  /** Notes what it is on now. */
  pin(): void {
    const columns = this.model.shownColumns();
    const pinOf = ({ line, column }: Place) => ({
      line: this.lines.nameOf(line),
      column: columns[column]?.key,
    });
    this.pins = [pinOf(this.at), pinOf(this.anchor)];
  }

  /** Goes to where that is now, if it is still there. */
  follow(): void {
    const found = (place: Place, pin: Pin, shift: number) => {
      const column = this.model.shownColumns().findIndex(({ key }) => key === pin.column);
      const line = pin.line === undefined ? undefined : this.lines.indexOf(pin.line);
      return this.inside({ line: line ?? place.line + shift, column: column < 0 ? place.column : column });
    };
    const at = found(this.at, this.pins[0], 0);
    this.anchor = found(this.anchor, this.pins[1], at.line - this.at.line);
    this.at = at;
  }

  /** False at either end of the table. */
  tab(step: number, toEditable: boolean): boolean {
    const { width, at } = this;
    const columns = this.model.shownColumns();
    const isHeading = this.lines.at(at.line)?.kind === "heading";
    const edge = step > 0 ? width - 1 : 0;
    let next = at.line * width + (isHeading ? edge : at.column) + step;
    while (toEditable && next > 0 && columns.some(isEditable) && !isEditable(columns[next % width]))
      next += step;
    if (next < 0 || next >= this.lines.count * width) return false;
    const start = this.runStart ?? at.column;
    this.select({ line: Math.floor(next / width), column: next % width });
    if (this.at.line === at.line) this.runStart = Math.min(start, this.at.column);
    return true;
  }

  /** After Enter in a cell. */
  nextLine(): void {
    this.select({ line: this.at.line + 1, column: this.runStart ?? this.at.column });
  }

  /** Whether the key was one that moves. */
  press(event: KeyboardEvent, pageLines: number): boolean {
    const { line, column } = this.at;
    const far = event.ctrlKey || event.metaKey;
    const end = this.lines.lastRow;
    const places: Record<string, Place | undefined> = {
      ArrowUp: { line: far ? 0 : line - 1, column },
      ArrowDown: { line: far ? end : line + 1, column },
      ArrowLeft: { line, column: far ? 0 : column - 1 },
      ArrowRight: { line, column: far ? this.width : column + 1 },
      PageUp: { line: Math.max(0, line - pageLines), column },
      PageDown: { line: line + pageLines, column },
      Home: { line: far ? 0 : line, column: 0 },
      End: { line: far ? end : line, column: this.width },
    };
    const to = event.altKey ? undefined : places[event.key];
    if (to && event.shiftKey) this.extendTo(to);
    else if (to) this.select(to);
    return to !== undefined;
  }

  private inside({ line, column }: Place): Place {
    return { line: clamp(line, -1, this.lines.count - 1), column: clamp(column, 0, this.width - 1) };
  }
}
