/** Rows as cards, in a lane for each option of a select column. */
import { commentSign } from "../comments/signs";
import { api } from "../lib/api";
import { h, icon, iconButton, one } from "../lib/dom";
import { DIVIDER, type Entry, openContextMenu, openMenu } from "../lib/menu";
import { attempt } from "../lib/toast";
import { asText, cellContent, chip } from "./cells";
import { addColumn, editColumn } from "./columns";
import { commentsEntry, favoriteEntry, rowAddress } from "./commenting";
import { openRow } from "./form";
import type { ListModel } from "./model";
import { type Column, type Row, valueIn } from "./types";

const PAGE = 30;
const MOST_LANES = 30;
const MOST_DETAILS = 4;

interface Lane {
  /** Empty for the rows that have no value. */
  option: string;
  rows: Row[];
  total: number;
}

export class Board {
  readonly element = h("div", { class: "board" });
  private lanes: Lane[] = [];
  private era = 0;
  private dragged: Row | null = null;

  constructor(private model: ListModel, private showCount: (total: number) => void) {}

  addRow = () => openRow(this.model, null);

  update(rowsAreStale: boolean): void {
    const group = this.model.columnOf(this.model.list.view.group);
    if (!group) return this.drawAdvice();
    if (rowsAreStale || !this.model.edits.dirty) void attempt(() => this.fetchAll(group));
  }

  private async fetchAll(group: Column): Promise<void> {
    const era = ++this.era;
    await this.model.edits.flush();
    const lanes = await Promise.all(
      ["", ...group.options!.slice(0, MOST_LANES)].map((option) => {
        const shown = this.lanes.find((lane) => lane.option === option)?.rows.length ?? 0;
        return this.fetch(group, option, 0, Math.max(PAGE, shown));
      }),
    );
    if (era !== this.era || this.model.edits.dirty) return;
    this.lanes = lanes;
    if (!this.dragged) this.draw(group);
  }

  private async fetch(group: Column, option: string, offset: number, limit: number): Promise<Lane> {
    const query = this.model.selection([...this.model.list.view.filters, { key: group.key, operator: "eq", value: option }]);
    const { rows, pagination } = await api("GET", `${this.model.url}/data?${query}&limit=${limit}&offset=${offset}`);
    return { option, rows, total: pagination.total };
  }

  private drawAdvice(): void {
    const add = () => addColumn(this.model, this.model.columns().length, { label: "Status", type: "select", options: ["To do", "Doing", "Done"] });
    const words = h("p", {}, this.model.mayEdit ? "Each of its options becomes a lane. Add one, or change a column’s type to Select." : "This list has none.");
    const button = this.model.mayEdit && h("button", { class: "button", onclick: add }, "Add a select column");
    this.element.replaceChildren(h("div", { class: "empty" }, icon("square-kanban"), h("h2", {}, "A board needs a select column"), words, button));
  }

  private draw(group: Column): void {
    const focused = document.activeElement?.closest<HTMLElement>(".board-card")?.dataset.row;
    const scrolled = [...this.element.querySelectorAll("ul")].map((cards) => cards.scrollTop);
    const unshown = group.options!.length - MOST_LANES;
    const words = unshown > 0 ? `${unshown} more options have no lane` : "";
    const edit = h("button", { class: "button quiet", onclick: () => editColumn(this.model, group) }, icon("settings-2"), words || "Edit lanes");
    const more = this.model.mayEdit ? edit : h("small", {}, words);
    this.element.replaceChildren(...this.lanes.filter(({ option, total }) => option || total).map((lane) => this.drawLane(group, lane)), more);
    this.element.querySelectorAll("ul").forEach((cards, index) => (cards.scrollTop = scrolled[index] ?? 0));
    if (focused) one(`[data-row="${focused}"] button`, this.element)?.focus({ preventScroll: true });
    this.showCount(this.lanes.reduce((sum, { total }) => sum + total, 0));
  }

  private drawLane(group: Column, lane: Lane): HTMLElement {
    const name = lane.option || `No ${group.label}`;
    const add = this.model.mayEdit && iconButton({ label: `Add to ${name}`, icon: "plus", run: () => openRow(this.model, null, { [group.key]: lane.option }) });
    const heading = h("header", {}, h("h2", {}, lane.option ? chip(group, name) : name), h("small", {}, lane.total.toLocaleString()), add);
    const cards = h("ul", {}, ...lane.rows.map((row) => this.drawCard(group, row)));
    const element = h("section", { class: "lane", "aria-label": name }, heading, cards);
    if (lane.rows.length < lane.total) cards.append(this.nextCards(group, lane, cards));
    element.addEventListener("dragover", (event) => this.dragged && (event.preventDefault(), (element.dataset.drop = "")));
    element.addEventListener("dragleave", () => delete element.dataset.drop);
    element.addEventListener("drop", (event) => (event.preventDefault(), this.dragged && this.move(group, this.dragged, lane.option)));
    return element;
  }

  /** Loads more when it is scrolled to. */
  private nextCards(group: Column, lane: Lane, cards: HTMLElement): HTMLElement {
    const end = h("li", { class: "muted" }, "Loading…");
    const watcher = new IntersectionObserver((seen) => {
      if (!seen.some(({ isIntersecting }) => isIntersecting)) return;
      watcher.disconnect();
      void attempt(async () => {
        const { rows, total } = await this.fetch(group, lane.option, lane.rows.length, PAGE);
        const added = rows.filter(({ id }) => !lane.rows.some((row) => row.id === id));
        if (!end.isConnected) return;
        lane.rows.push(...added);
        end.replaceWith(...added.map((row) => this.drawCard(group, row)), ...(added.length && lane.rows.length < total ? [this.nextCards(group, lane, cards)] : []));
      });
    });
    watcher.observe(end);
    return end;
  }

  private drawCard(group: Column, row: Row): HTMLElement {
    const [cells, [first, ...others]] = [this.model.edits.cellsOf(row), this.model.columns().filter(({ key }) => key !== group.key)];
    const title = (first && asText(first, valueIn(cells, first.key)).slice(0, 200)) || "Untitled";
    const details = others
      .filter(({ key }) => ![null, false].includes(valueIn(cells, key) as null))
      .slice(0, MOST_DETAILS)
      .map((column) => h("div", {}, h("small", {}, column.label), ...cellContent(column, valueIn(cells, column.key), row)));
    const menu = this.model.mayEdit && iconButton({ label: "Card actions", icon: "ellipsis", run: (button) => openMenu(button, this.entries(group, row)) });
    const card = h("li", { class: "board-card", draggable: String(this.model.mayEdit), "data-row": row.id }, h("button", { class: "title" }, title), menu, ...details, commentSign(rowAddress(row)));
    card.addEventListener("click", ({ target }) => (target as Element).closest("a, .icon-button, .comment-sign") || openRow(this.model, row));
    card.addEventListener("contextmenu", (event) => openContextMenu(event, this.entries(group, row)));
    card.addEventListener("dragstart", (event) => ((this.dragged = row), event.dataTransfer!.setData("application/x-card", row.id), card.classList.add("dragged")));
    card.addEventListener("dragend", () => this.dragged && ((this.dragged = null), this.draw(group)));
    return card;
  }

  private move(group: Column, row: Row, option: string): void {
    const [from, to] = [this.lanes.find(({ rows }) => rows.some(({ id }) => id === row.id)), this.lanes.find((lane) => lane.option === option)];
    this.dragged = null;
    if (from && to && from !== to) {
      Object.assign(from, { rows: from.rows.filter(({ id }) => id !== row.id), total: from.total - 1 });
      Object.assign(to, { rows: [row, ...to.rows], total: to.total + 1 });
      this.model.edits.set([[row, { [group.key]: option }]]);
    }
    this.draw(group);
  }

  private entries(group: Column, row: Row): Entry[] {
    const others = this.lanes.filter(({ rows }) => !rows.includes(row));
    const open = { label: "Open", icon: "maximize-2", run: () => openRow(this.model, row) };
    if (!this.model.mayEdit) return [open, commentsEntry(this.model, row), favoriteEntry(this.model, row)];
    return [
      open,
      commentsEntry(this.model, row),
      favoriteEntry(this.model, row),
      ...others.map(({ option }) => ({ label: `Move to ${option || `No ${group.label}`}`, icon: "arrow-right", run: () => this.move(group, row, option) })),
      DIVIDER,
      { label: "Move to trash", icon: "trash-2", danger: true, run: () => this.model.edits.remove([row]) },
    ];
  }
}
