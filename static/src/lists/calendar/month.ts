/** Rows on the days of a month. Where there is no room for a grid, the style sheet makes it an agenda. */
import { all, h, icon, iconButton, one } from "../../lib/dom";
import { openMenu } from "../../lib/menu";
import { attempt } from "../../lib/toast";
import { openRow } from "../form";
import type { ListModel } from "../model";
import { type Column, type Row, valueIn, valueType } from "../types";
import {
  dayOf,
  daysAround,
  daysLater,
  fullName,
  momentOn,
  monthOf,
  monthsLater,
  named,
  today,
} from "./dates";
import { allowDragging } from "./dragging";
import { entry, mayMove, type Planner, showDay, titleOf } from "./entries";
import { fetchDay, fetchDays } from "./fetching";

const MOST_ON_A_DAY = 4;
const UNDATED_PAGE = 50;
const MOST_UNDATED = 1000;
const STEPS: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -7, ArrowDown: 7 };

export const holdsDates = (column: Column) =>
  ["date", "datetime"].includes(valueType(column)) && !column.withheld;

export class Month {
  readonly root = h("div", { class: "calendar" });
  private readonly bar = h("div", { class: "layout-bar" });
  private readonly grid = h("div", { class: "month" });
  private readonly tray = h("section", { class: "undated", "aria-label": "No date", "data-day": "" });
  private readonly status = h("div", { class: "unseen", role: "status" });
  private readonly stopDragging: () => void;
  private month: string;
  /** With a date and without. */
  private rows: Row[] = [];
  private unfetched = new Map<string, number>();
  private undatedLimit = UNDATED_PAGE;
  private era = 0;
  private isDragging = false;

  constructor(
    private readonly model: ListModel,
    public column: Column,
  ) {
    this.month = sessionStorage.getItem(`month:${model.view.id}`) ?? monthOf(today());
    this.tray.hidden = true;
    this.root.addEventListener("keydown", (event) => this.keyed(event));
    this.stopDragging = allowDragging(this.root, {
      started: () => {
        this.isDragging = true;
      },
      ended: (id, day) => this.dropped(id, day),
    });
    this.root.append(this.bar, h("div", { class: "calendar-body" }, this.grid, this.tray), this.status);
  }

  update(rowsAreStale: boolean): void {
    if (rowsAreStale || !this.model.edits.dirty) void attempt(() => this.fetch());
  }

  addRow(): unknown {
    const day = monthOf(today()) === this.month ? today() : `${this.month}-01`;
    return mayMove(this.planner()) ? this.addOn(day) : openRow(this.model, null);
  }

  destroy(): void {
    this.stopDragging();
    this.era += 1;
  }

  private planner(): Planner {
    return { model: this.model, column: this.column, move: (row, day) => this.move(row, day) };
  }

  private dayOf(row: Row): string {
    return dayOf(valueIn(row.rowData, this.column.key));
  }

  private async fetch(): Promise<void> {
    const era = ++this.era;
    await this.model.edits.flush();
    const { column } = this;
    const days = daysAround(this.month);
    const [dated, undated] = await Promise.all([
      fetchDays(this.model, column.key, days[0], days[days.length - 1]),
      fetchDay(this.model, column.key, "", this.undatedLimit),
    ]);
    if (era !== this.era || this.model.edits.dirty) return;
    this.rows = [...new Map([...dated.rows, ...undated.rows].map((row) => [row.id, row])).values()];
    this.unfetched = dated.unfetched.set("", undated.total - undated.rows.length);
    this.model.showCount(dated.total);
    const isFirst = !this.grid.children.length;
    this.draw();
    if (isFirst) this.scrollToToday();
  }

  /** Not `scrollIntoView`, which would also move a page that the calendar is in. */
  private scrollToToday(): void {
    const day = one(`[data-day="${today()}"]`, this.grid)?.getBoundingClientRect();
    const grid = this.grid.getBoundingClientRect();
    if (day && day.top > grid.bottom) this.grid.scrollTop = day.top - grid.top;
  }

  private show(month: string): void {
    this.month = month;
    sessionStorage.setItem(`month:${this.model.view.id}`, month);
    this.draw();
    void attempt(() => this.fetch());
  }

  private valueOn(day: string, row?: Row): string {
    const { column } = this;
    if (valueType(column) === "date") return day;
    return momentOn(day, row ? valueIn(row.rowData, column.key) : null);
  }

  private addOn(day: string): unknown {
    return openRow(this.model, null, { [this.column.key]: this.valueOn(day) });
  }

  private move(row: Row, day: string): void {
    const { column } = this;
    if (day === this.dayOf(row) || (!day && column.required)) return;
    const cells = { [column.key]: day ? this.valueOn(day, row) : null };
    this.model.edits.set([[row, cells]]);
    // It comes first, so that it stays in sight on a crowded day.
    const moved = { ...row, rowData: { ...row.rowData, ...cells } };
    this.rows = [moved, ...this.rows.filter(({ id }) => id !== row.id)];
    const place = day ? `is on ${fullName(day)}` : "has no date";
    this.status.textContent = `${titleOf(this.planner(), row)} ${place}`;
    if (day && !daysAround(this.month).includes(day)) this.show(monthOf(day));
    else this.draw();
  }

  private dropped(id: string, day: string | null): void {
    this.isDragging = false;
    const row = this.rows.find((each) => each.id === id);
    if (row && day !== null) this.move(row, day);
    this.draw();
  }

  private keyed(event: KeyboardEvent): void {
    const target = event.target as HTMLElement;
    const step = STEPS[event.key];
    const day = target.closest<HTMLElement>("[data-day]")?.dataset.day;
    const row = this.rows.find(({ id }) => id === target.closest<HTMLElement>("[data-row]")?.dataset.row);
    if (event.key.toLowerCase() === "z" && (event.ctrlKey || event.metaKey)) {
      if (event.shiftKey) this.model.edits.redo();
      else this.model.edits.undo();
    } else if (step && day && row && event.shiftKey && mayMove(this.planner())) {
      this.move(row, daysLater(day, step));
    } else if (step && day && !row) {
      one(`[data-day="${daysLater(day, step)}"] .month-add`, this.root)?.focus();
    } else {
      return;
    }
    event.preventDefault();
  }

  private draw(): void {
    if (this.isDragging) return;
    const focused = this.root.contains(document.activeElement) ? document.activeElement : null;
    const focusedRow = focused?.closest<HTMLElement>("[data-row]")?.dataset.row;
    const focusedPart = focused?.getAttribute("data-part");
    const byDay = new Map<string, Row[]>();
    for (const row of this.rows) byDay.set(this.dayOf(row), [...(byDay.get(this.dayOf(row)) ?? []), row]);
    this.drawBar((byDay.get("")?.length ?? 0) + (this.unfetched.get("") ?? 0));
    this.drawMonth(byDay, focusedRow);
    this.drawTray(byDay.get("") ?? []);
    if (focusedRow) one(`[data-row="${focusedRow}"] .month-open`, this.root)?.focus();
    else if (focusedPart) one(`[data-part="${focusedPart}"]`, this.root)?.focus({ preventScroll: true });
  }

  private drawBar(undatedCount: number): void {
    const turn = (by: number) => () => this.show(monthsLater(this.month, by));
    const toggle = () => {
      this.tray.hidden = !this.tray.hidden;
      this.draw();
    };
    const chooser = { class: "button quiet", "aria-haspopup": "menu", title: "The date column" };
    const toggler = { class: "button quiet", "aria-pressed": String(!this.tray.hidden), onclick: toggle };
    const choose = (event: Event) => this.chooseColumn(event.currentTarget as HTMLElement);
    this.bar.replaceChildren(
      iconButton({ label: "Previous month", icon: "chevron-left", run: turn(-1) }),
      iconButton({ label: "Next month", icon: "chevron-right", run: turn(1) }),
      h("h2", {}, named(`${this.month}-01`, { month: "long", year: "numeric" })),
      h("button", { class: "button quiet", onclick: () => this.show(monthOf(today())) }, "Today"),
      h("button", { ...chooser, onclick: choose }, icon("calendar"), `By ${this.column.label}`),
      h("button", toggler, icon("calendar-off"), `No date (${undatedCount.toLocaleString()})`),
    );
    for (const [place, button] of all("button", this.bar).entries()) button.dataset.part = `bar-${place}`;
  }

  private chooseColumn(button: HTMLElement): void {
    const choice = ({ key, label }: Column) => ({
      label,
      hint: key === this.column.key ? "✓" : undefined,
      run: () => this.model.changeView({ dateKey: key }),
    });
    openMenu(button, this.model.columns().filter(holdsDates).map(choice));
  }

  private drawMonth(byDay: Map<string, Row[]>, focusedRow?: string): void {
    const days = daysAround(this.month);
    const weekday = (day: string) =>
      h("div", { class: "month-weekday", "aria-hidden": "true" }, named(day, { weekday: "short" }));
    const isEmpty = !days.some((day) => monthOf(day) === this.month && byDay.has(day));
    this.grid.replaceChildren(
      ...days.slice(0, 7).map(weekday),
      ...days.map((day) => this.drawDay(day, byDay.get(day) ?? [], focusedRow)),
      h("p", { class: "month-nothing muted", hidden: !isEmpty }, "Nothing in this month."),
    );
  }

  private drawDay(day: string, rows: Row[], focusedRow?: string): HTMLElement {
    const planner = this.planner();
    const total = rows.length + (this.unfetched.get(day) ?? 0);
    const room = total > MOST_ON_A_DAY ? MOST_ON_A_DAY - 1 : MOST_ON_A_DAY;
    const shown = rows.filter(({ id }, place) => place < room || id === focusedRow);
    const more = { class: "month-more", "data-part": `more-${day}`, onclick: () => showDay(planner, day) };
    const date = h(
      "time",
      { datetime: day, "aria-current": day === today() && "date" },
      h("span", { class: "month-date-weekday" }, named(day, { weekday: "long" })),
      h("b", {}, String(Number(day.slice(8)))),
    );
    return h(
      "div",
      {
        class: "month-day",
        role: "group",
        "aria-label": fullName(day),
        "data-day": day,
        "data-outside": monthOf(day) !== this.month,
      },
      h("header", {}, date, mayMove(planner) && this.addButton(day)),
      shown.length > 0 && h("ul", { class: "month-entries" }, ...shown.map((row) => entry(planner, row))),
      total > shown.length && h("button", more, `${(total - shown.length).toLocaleString()} more`),
    );
  }

  /** Tab stops at one of them, and the arrows lead to the others. */
  private addButton(day: string): HTMLElement {
    const button = iconButton({ label: `Add on ${fullName(day)}`, icon: "plus", run: () => this.addOn(day) });
    button.classList.add("small", "month-add");
    button.dataset.part = `add-${day}`;
    button.tabIndex = day === `${this.month}-01` ? 0 : -1;
    return button;
  }

  private drawTray(rows: Row[]): void {
    const planner = this.planner();
    const fetchMore = () => {
      this.undatedLimit = Math.min(this.undatedLimit * 2, MOST_UNDATED);
      return attempt(() => this.fetch());
    };
    const advice = mayMove(planner) ? "Drag one onto a day." : "";
    const hasMore = Boolean(this.unfetched.get("")) && this.undatedLimit < MOST_UNDATED;
    const more = { class: "button quiet", "data-part": "undated", hidden: !hasMore, onclick: fetchMore };
    this.tray.replaceChildren(
      h("h3", {}, "No date"),
      h("small", {}, rows.length ? advice : "Every row has a date."),
      h("ul", { class: "month-entries" }, ...rows.map((row) => entry(planner, row))),
      h("button", more, "Show more"),
    );
  }
}
