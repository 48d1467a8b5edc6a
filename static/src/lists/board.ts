/** Rows as cards, in a lane for each option, person or state of a checkbox. */
import { all, h, icon, iconButton, one } from "../lib/dom";
import { type Entry, openMenu } from "../lib/menu";
import { attempt, toast } from "../lib/toast";
import { SORTED } from "./arranging";
import { card } from "./cards";
import { coalesced } from "./coalesced";
import { addColumn, editColumn } from "./columns";
import { openRow } from "./form";
import { groupName, groupTitle } from "./grouping";
import { CARDS_AT_A_TIME, cellAfterMove, fetchCards, fetchLanes, type Lane, type Lanes } from "./lanes";
import type { Layout } from "./layout";
import type { ListModel } from "./model";
import { type Column, type Row, valueIn } from "./types";

/** A card in its lane, or a whole lane. */
interface Dragged {
  lane: Lane;
  row?: Row;
}

export class Board implements Layout {
  private element = h("div", { class: "board" });
  private state?: Lanes;
  private dragged: Dragged | null = null;
  /** Drawing between a press and its release would lose the click, or the drag. */
  private press?: { missedDrawing: boolean };

  constructor(private model: ListModel, holder: HTMLElement) {
    holder.append(this.element);
    this.element.addEventListener("dragend", () => this.dragged && ((this.dragged = null), this.draw()));
    this.element.addEventListener("pointerdown", () => this.holdStill());
  }

  private holdStill(): void {
    const [press, listening] = [{ missedDrawing: false }, new AbortController()];
    const release = () => {
      listening.abort();
      this.press = undefined;
      if (press.missedDrawing) setTimeout(() => this.draw());
    };
    this.press = press;
    for (const name of ["pointerup", "pointercancel", "contextmenu"]) addEventListener(name, release, { signal: listening.signal });
  }

  update(rowsAreStale: boolean): void {
    if (!this.model.columnOf(this.model.view.group)) return this.drawAdvice();
    if (rowsAreStale || !this.model.edits.dirty) void attempt(this.fetchAll);
    else this.draw();
  }

  private fetchAll = coalesced(async () => {
    const { model } = this;
    await model.edits.flush();
    const [column, { selecting }, { count }] = [model.columnOf(model.view.group), model, model.edits];
    if (!column || !this.element.isConnected) return;
    const state = await fetchLanes(model, column, this.state?.lanes ?? []);
    if (!this.element.isConnected || selecting !== model.selecting || count !== model.edits.count || (model.edits.dirty && this.state)) return;
    this.state = state;
    this.draw();
  });

  private drawAdvice(): void {
    const { model } = this;
    const add = () => addColumn(model, model.columns().length, { label: "Status", type: "select", options: ["To do", "Doing", "Done"] });
    const words = h("p", {}, model.mayEdit ? "Each option, person or tick becomes a lane. Add such a column, or change a column’s type." : "This list has none.");
    const button = model.mayEdit && h("button", { class: "button", onclick: add }, "Add a select column");
    this.state = undefined;
    this.element.replaceChildren(h("div", { class: "empty" }, icon("square-kanban"), h("h2", {}, "A board needs a select, person or checkbox column"), words, button));
  }

  private draw(): void {
    if (this.press) this.press.missedDrawing = true;
    if (!this.state || this.dragged || this.press) return;
    const { column, lanes, unshown, rowCount } = this.state;
    const focused = this.element.contains(document.activeElement) && document.activeElement!.closest<HTMLElement>("[data-row], [data-lane]")?.dataset;
    const scrolled = new Map(all(".lane", this.element).map((lane) => [lane.dataset.lane, one("ul", lane)!.scrollTop]));
    const words = unshown ? `${unshown} more have no lane` : "";
    const edit = h("button", { class: "button quiet", onclick: () => editColumn(this.model, column) }, icon("settings-2"), words || "Edit lanes");
    const more = this.model.mayEdit && column.type === "select" ? edit : h("small", {}, words);
    const shown = lanes.filter(({ value, total }) => value !== null || total || column.type === "person");
    this.element.replaceChildren(...shown.map((lane) => this.drawLane(column, lane)), more);
    for (const lane of all(".lane", this.element)) one("ul", lane)!.scrollTop = scrolled.get(lane.dataset.lane) ?? 0;
    if (focused) one(focused.row ? `[data-row="${focused.row}"] button` : `[data-lane="${CSS.escape(focused.lane!)}"] button`, this.element)?.focus({ preventScroll: true });
    this.model.showCount(rowCount);
  }

  private drawLane(column: Column, lane: Lane): HTMLElement {
    const [{ model }, name] = [this, groupName(column, lane)];
    const isMovable = model.mayEdit && column.type === "select" && lane.value !== null;
    const add = model.mayEdit && iconButton({ label: `Add to ${name}`, icon: "plus", run: () => openRow(model, null, { [column.key]: cellAfterMove(column, null, undefined, lane) }) });
    const menu = isMovable && iconButton({ label: `Move the lane ${name}`, icon: "ellipsis", run: (button) => openMenu(button, this.laneEntries(column, lane)) });
    const heading = h("header", { draggable: String(isMovable) }, h("h2", {}, groupTitle(column, lane)), h("small", {}, lane.total.toLocaleString()), menu, add);
    const cards = h("ul", {}, ...lane.rows.map((row) => this.drawCard(column, lane, row)));
    const element = h("section", { class: "lane", "aria-label": name, "data-lane": JSON.stringify(lane.value) }, heading, cards);
    if (lane.rows.length < lane.total) cards.append(this.nextCards(column, lane));
    heading.addEventListener("dragstart", (event) => this.lift(event, { lane }));
    element.addEventListener("dragover", (event) => this.hover(event, element, lane));
    element.addEventListener("dragleave", () => this.unmark());
    element.addEventListener("drop", (event) => this.drop(event, element, column, lane));
    return element;
  }

  /** Loads more when it is scrolled to. */
  private nextCards(column: Column, lane: Lane): HTMLElement {
    const end = h("li", { class: "muted" }, "Loading…");
    const watcher = new IntersectionObserver((seen) => {
      if (!seen.some(({ isIntersecting }) => isIntersecting)) return;
      watcher.disconnect();
      void attempt(async () => {
        const { rows, total } = await fetchCards(this.model, column, lane, lane.rows.length, CARDS_AT_A_TIME);
        const added = rows.filter(({ id }) => !lane.rows.some((row) => row.id === id));
        if (!end.isConnected) return;
        lane.rows.push(...added);
        end.replaceWith(...added.map((row) => this.drawCard(column, lane, row)), ...(added.length && lane.rows.length < total ? [this.nextCards(column, lane)] : []));
      });
    });
    watcher.observe(end);
    return end;
  }

  private drawCard(column: Column, lane: Lane, row: Row): HTMLElement {
    const element = card(this.model, row, { without: column.type === "person" ? [] : [column.key], entries: () => this.cardEntries(column, lane, row) });
    element.draggable = this.model.mayEdit;
    element.addEventListener("dragstart", (event) => this.model.mayEdit && (this.lift(event, { lane, row }), element.classList.add("dragged")));
    return element;
  }

  private lift(event: DragEvent, dragged: Dragged): void {
    this.dragged = dragged;
    event.dataTransfer!.setData("application/x-card", dragged.row?.id ?? "");
    event.stopPropagation();
  }

  private unmark(): void {
    for (const marked of all("[data-drop]", this.element)) delete marked.dataset.drop;
  }

  /** The card that one dropped here would go in front of. */
  private cardBelow({ clientY }: DragEvent, lane: HTMLElement): HTMLElement | undefined {
    return all(".board-card:not(.dragged)", lane).find((each) => clientY < each.getBoundingClientRect().top + each.offsetHeight / 2);
  }

  private hover(event: DragEvent, element: HTMLElement, lane: Lane): void {
    if (!this.dragged || (!this.dragged.row && lane.value === null)) return;
    event.preventDefault();
    this.unmark();
    element.dataset.drop = "";
    if (!this.dragged.row || this.model.view.sorts.length) return;
    const below = this.cardBelow(event, element);
    (below ?? all(".board-card", element).at(-1))?.setAttribute("data-drop", below ? "before" : "after");
  }

  private drop(event: DragEvent, element: HTMLElement, column: Column, to: Lane): void {
    if (!this.dragged) return;
    const [{ lane, row }, before] = [this.dragged, this.cardBelow(event, element)?.dataset.row ?? null];
    event.preventDefault();
    this.dragged = null;
    if (row) this.move(column, row, lane.value, to.value, before);
    else void attempt(() => this.moveLane(column, lane, column.options!.indexOf(String(to.value))));
    this.draw();
  }

  /** Lanes go by their values, as they may have been fetched again during a drag. */
  private move(column: Column, row: Row, fromValue: Lane["value"], toValue: Lane["value"], before: string | null): void {
    const [from, to] = [fromValue, toValue].map((value) => this.state?.lanes.find((lane) => lane.value === value));
    const isSorted = this.model.view.sorts.length > 0;
    if (!from || !to) return;
    if (from === to && isSorted) return void toast(SORTED);
    const formerly = from.rows[from.rows.findIndex(({ id }) => id === row.id) + 1]?.id ?? null;
    if (from === to && before === formerly) return;
    for (const lane of [from, to]) {
      const others = lane.rows.filter(({ id }) => id !== row.id);
      Object.assign(lane, { rows: others, total: lane.total - lane.rows.length + others.length });
    }
    const index = to.rows.findIndex(({ id }) => id === before);
    to.rows.splice(index < 0 ? to.rows.length : index, 0, row);
    to.total += 1;
    const cells = from === to ? {} : { [column.key]: cellAfterMove(column, valueIn(this.model.edits.cellsOf(row), column.key), from, to) };
    this.model.edits.move([[row, cells]], isSorted || to.total === 1 ? undefined : before, formerly);
  }

  /** The server keeps each option's colour. */
  private moveLane({ key }: Column, lane: Lane, index: number): Promise<unknown> {
    const option = String(lane.value);
    const moved = ({ colors: _, options = [], ...rest }: Column) => ({ ...rest, options: options.includes(option) ? options.filter((other) => other !== option).toSpliced(index, 0, option) : options });
    return this.model.changeColumns(() => this.model.columns().map((each) => (each.key === key ? moved(each) : each)));
  }

  private laneEntries(column: Column, lane: Lane): Entry[] {
    const index = column.options!.indexOf(String(lane.value));
    return [
      index > 0 && { label: "Move left", icon: "arrow-left", run: () => this.moveLane(column, lane, index - 1) },
      index < column.options!.length - 1 && { label: "Move right", icon: "arrow-right", run: () => this.moveLane(column, lane, index + 1) },
      { label: "Edit lanes…", icon: "settings-2", run: () => editColumn(this.model, column) },
    ];
  }

  private cardEntries(column: Column, lane: Lane, row: Row): Entry[] {
    const [index, isSorted] = [lane.rows.indexOf(row), this.model.view.sorts.length > 0];
    const moveTo = (to: Lane, place: number) => () => this.move(column, row, lane.value, to.value, to.rows[place]?.id ?? null);
    const others = this.state!.lanes.filter(({ value }) => value !== lane.value);
    return [
      !isSorted && index > 0 && { label: "Move up", icon: "arrow-up", run: moveTo(lane, index - 1) },
      !isSorted && index < lane.rows.length - 1 && { label: "Move down", icon: "arrow-down", run: moveTo(lane, index + 2) },
      ...others.map((to) => ({ label: `Move to ${groupName(column, to)}`, icon: "arrow-right", run: moveTo(to, 0) })),
    ];
  }
}
