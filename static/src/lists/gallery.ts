/** Rows as cards with a picture. More are fetched as the last come into sight. */
import { api } from "../lib/api";
import { h, icon, one } from "../lib/dom";
import { openMenu } from "../lib/menu";
import { attempt } from "../lib/toast";
import { card } from "./cards";
import { openRow } from "./form";
import type { Layout } from "./layout";
import type { ListModel } from "./model";
import { fileAddress, isPicture, referencesIn } from "./references";
import { type Column, type Row, valueIn, valueType } from "./types";

const PAGE = 48;
const MOST_AT_ONCE = 1000;

const holdsFiles = (column: Column) => valueType(column) === "attachment" && !column.withheld;

export class Gallery implements Layout {
  private readonly bar = h("div", { class: "layout-bar" });
  private readonly cards = h("ul", { class: "gallery" });
  private readonly end = h("div", { class: "gallery-end" });
  private readonly watcher: IntersectionObserver;
  private rows: Row[] = [];
  private total = 0;
  private era = 0;
  private isFetching = false;

  constructor(
    private readonly model: ListModel,
    element: HTMLElement,
  ) {
    const root = h("div", { class: "gallery-room" }, this.bar, this.cards, this.end);
    element.append(root);
    this.watcher = new IntersectionObserver((seen) => this.reachedEnd(seen), { root, rootMargin: "400px" });
  }

  update(rowsAreStale: boolean): void {
    this.drawBar();
    if (rowsAreStale || !this.model.edits.dirty) void attempt(() => this.fetch([], this.rows.length));
  }

  destroy(): void {
    this.watcher.disconnect();
    this.era += 1;
  }

  private reachedEnd(seen: IntersectionObserverEntry[]): void {
    if (this.isFetching || !seen.at(-1)?.isIntersecting) return;
    void attempt(() => this.fetch(this.rows, PAGE));
  }

  /** Fetches `count` rows to follow those that are `kept`. */
  private async fetch(kept: Row[], count: number): Promise<void> {
    const era = ++this.era;
    this.isFetching = true;
    try {
      await this.model.edits.flush();
      const { rows, total } = await this.fetchRange(kept.length, Math.max(count, PAGE));
      if (era !== this.era) return;
      const known = new Set(kept.map(({ id }) => id));
      const added = rows.filter(({ id }) => !known.has(id));
      this.rows = [...kept, ...added];
      this.total = total;
      if (kept.length) this.cards.append(...added.map((row) => this.drawCard(row)));
      else this.drawCards();
      this.drawEnd(added.length > 0 && this.rows.length < total);
    } finally {
      if (era === this.era) this.isFetching = false;
    }
  }

  private async fetchRange(offset: number, count: number): Promise<{ rows: Row[]; total: number }> {
    const limit = Math.min(count, MOST_AT_ONCE);
    const query = `${this.model.selection()}&limit=${limit}&offset=${offset}`;
    const { rows, pagination } = await api("GET", `${this.model.url}/data?${query}`);
    const rest =
      count > limit && pagination.hasMore && (await this.fetchRange(offset + limit, count - limit));
    return { rows: rest ? [...rows, ...rest.rows] : rows, total: pagination.total };
  }

  private cover(): Column | undefined {
    const column = this.model.columnOf(this.model.view.coverKey);
    return column && holdsFiles(column) ? column : undefined;
  }

  private drawBar(): void {
    const { model } = this;
    const columns = model.columns().filter(holdsFiles);
    const label = `Cover: ${this.cover()?.label ?? "none"}`;
    this.bar.hidden = !columns.length;
    if (this.bar.textContent === label) return;
    const choose = (event: Event) => this.chooseCover(event.currentTarget as HTMLElement);
    const attributes = { class: "button quiet", "aria-haspopup": "menu", onclick: choose };
    const hadFocus = this.bar.contains(document.activeElement);
    this.bar.replaceChildren(h("button", attributes, icon("image"), label));
    if (hadFocus) one("button", this.bar)?.focus();
  }

  private chooseCover(button: HTMLElement): void {
    const choice = ({ key, label }: { key: string | null; label: string }) => ({
      label,
      hint: key === (this.cover()?.key ?? null) ? "✓" : undefined,
      run: () => this.model.changeView({ coverKey: key }),
    });
    openMenu(button, [...this.model.columns().filter(holdsFiles), { key: null, label: "None" }].map(choice));
  }

  private drawCards(): void {
    const focused = this.cards.contains(document.activeElement) ? document.activeElement : null;
    const id = focused?.closest<HTMLElement>("[data-row]")?.dataset.row;
    this.cards.replaceChildren(...this.rows.map((row) => this.drawCard(row)));
    if (id) one(`[data-row="${id}"] button`, this.cards)?.focus({ preventScroll: true });
  }

  private drawCard(row: Row): HTMLElement {
    const cover = this.cover();
    const element = card(this.model, row, { without: cover ? [cover.key] : [] });
    if (!cover) return element;
    const file = referencesIn(cover, valueIn(row.rowData, cover.key), row).find(isPicture);
    const url = file && fileAddress(file);
    const picture = url
      ? h("img", { src: url, alt: "", loading: "lazy", draggable: "false" })
      : icon("image");
    element.prepend(h("figure", { class: "gallery-cover" }, picture));
    return element;
  }

  private drawEnd(hasMore: boolean): void {
    this.model.showCount(this.total);
    this.watcher.disconnect();
    if (hasMore) this.watcher.observe(this.end);
    this.end.replaceChildren(this.total ? h("small", { hidden: !hasMore }, "Loading…") : this.emptyState());
  }

  private emptyState(): HTMLElement {
    const { model } = this;
    const add = h("button", { class: "button", onclick: () => openRow(model, null) }, "Add a row");
    return h(
      "div",
      { class: "empty" },
      icon("layout-grid"),
      h("h2", {}, model.isNarrowed ? "No rows match" : "No rows yet"),
      h("p", {}, "Each row is a card here, with a picture from its attachments."),
      model.mayEdit && add,
    );
  }
}
