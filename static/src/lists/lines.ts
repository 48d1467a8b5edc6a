/** What is on each line of the table: a row, the heading of a group, or a place to type a new row. */
import { cellOfGroup, groupKey } from "./grouping";
import type { ListModel } from "./model";
import type { Rows } from "./rows";
import type { Cells, Column, Row } from "./types";
import type { Group } from "./views";

/** A group's rows, or all the rows that are in no listed group. */
export interface Section {
  key: string;
  group?: Group;
  /** Its first line. */
  line: number;
  /** Where its first row is among all the rows. */
  offset: number;
  count: number;
  hasHeading: boolean;
  isFolded: boolean;
  takesRows: boolean;
}

export interface Line {
  kind: "heading" | "row" | "new";
  section: Section;
  /** Of its row, or of a row that would be put there. */
  offset: number;
}

/** By view and column. They last while the tab is open. */
const foldedGroups = new Map<string, Set<string>>();

export class Lines {
  count = 0;
  private sections: Section[] = [];

  constructor(
    private model: ListModel,
    private rows: Rows,
  ) {
    this.arrange();
  }

  get groupColumn(): Column | undefined {
    return this.model.columnOf(this.rows.groupedBy);
  }

  private get folded(): Set<string> {
    const name = `${this.model.view.id} ${this.rows.groupedBy}`;
    const folded = foldedGroups.get(name) ?? new Set();
    foldedGroups.set(name, folded);
    return folded;
  }

  /** To be called when the rows have changed. */
  arrange(): void {
    const { groupColumn: column, folded } = this;
    const { mayEdit } = this.model;
    let offset = 0;
    this.sections = [];
    this.count = 0;
    const add = (part: Pick<Section, "key" | "group" | "count" | "hasHeading" | "takesRows">) => {
      const isFolded = part.hasHeading && folded.has(part.key);
      this.sections.push({ ...part, line: this.count, offset, isFolded });
      this.count += Number(part.hasHeading) + (isFolded ? 0 : part.count + Number(part.takesRows));
      offset += part.count;
    };
    for (const group of column ? this.rows.groups : []) {
      const takesRows = mayEdit && column !== undefined && cellOfGroup(column, group) !== undefined;
      add({ key: groupKey(group), group, count: group.count, hasHeading: true, takesRows });
    }
    // The server lists only so many groups.
    const rest = Math.max(0, this.rows.total - offset);
    if (!rest && this.sections.some(({ takesRows }) => takesRows)) return;
    add({ key: "", count: rest, hasHeading: rest > 0 && this.sections.length > 0, takesRows: mayEdit });
  }

  fold(section: Section, isFolded = !section.isFolded): void {
    if (isFolded) this.folded.add(section.key);
    else this.folded.delete(section.key);
  }

  foldAll(isFolded: boolean): void {
    for (const section of this.sections) this.fold(section, isFolded);
  }

  at(index: number): Line | undefined {
    const section = this.sections.findLast(({ line }) => line <= index);
    if (!section || index >= this.count) return undefined;
    const within = index - section.line - Number(section.hasHeading);
    if (within < 0) return { kind: "heading", section, offset: section.offset };
    return { kind: within < section.count ? "row" : "new", section, offset: section.offset + within };
  }

  rowAt(index: number): Row | undefined {
    const line = this.at(index);
    return line?.kind === "row" ? this.rows.at(line.offset) : undefined;
  }

  /** Of the rows on these lines. */
  offsets(top: number, bottom: number): number[] {
    return this.sections.flatMap((section) => {
      const start = section.line + Number(section.hasHeading);
      const first = Math.max(0, top - start);
      const end = section.isFolded ? 0 : Math.min(section.count, bottom + 1 - start);
      return Array.from({ length: end - first }, (_, index) => section.offset + first + index);
    });
  }

  get lastRow(): number {
    return Math.max(0, this.count - (this.at(this.count - 1)?.kind === "new" ? 2 : 1));
  }

  /** What stays the same about a line while others come and go. */
  nameOf(index: number): string | undefined {
    const line = this.at(index);
    return line && line.kind !== "row" ? `${line.kind} ${line.section.key}` : this.rowAt(index)?.id;
  }

  indexOf(name: string): number | undefined {
    const offset = this.rows.offsetOf(name);
    for (const section of this.sections) {
      const start = section.line + Number(section.hasHeading);
      const within = offset === undefined ? -1 : offset - section.offset;
      if (name === `heading ${section.key}`) return section.line;
      if (name === `new ${section.key}`) return section.isFolded ? section.line : start + section.count;
      if (within >= 0 && within < section.count) return section.isFolded ? section.line : start + within;
    }
    return undefined;
  }

  /** The cells that put a row in the section. */
  cellsFor({ group }: Section): Cells {
    const column = this.groupColumn;
    const value = column && group && cellOfGroup(column, group);
    return column && value !== undefined ? { [column.key]: value } : {};
  }

  /** Shows rows that the server does not have yet. */
  insert(added: Row[], { section, offset }: Omit<Line, "kind">): void {
    this.rows.insert(added, offset, section.group);
    this.arrange();
  }
}
