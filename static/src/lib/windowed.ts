const SPARE_ROWS = 8;

/** Keeps in the page only the rows that are in view. A row that stays keeps its element, and so its drag or focus. */
export class Windowed {
  private rows = new Map<number, HTMLElement>();
  private count = 0;

  constructor(
    private scroller: HTMLElement,
    private body: HTMLElement,
    readonly rowHeight: number,
    private draw: (index: number) => HTMLElement,
    /** The height of a heading that sticks to the top of the scroller. */
    private heading = 0,
  ) {
    scroller.addEventListener("scroll", () => this.paint(), { passive: true });
    new ResizeObserver(() => this.paint()).observe(scroller);
  }

  reset(count: number): void {
    this.count = count;
    this.rows.clear();
    this.body.replaceChildren();
    Object.assign(this.body.style, { position: "relative", height: `${count * this.rowHeight}px` });
    this.paint();
  }

  get pageRows(): number {
    return Math.max(1, Math.floor(this.scroller.clientHeight / this.rowHeight));
  }

  drawn = () => this.rows.entries();

  reveal(index: number): HTMLElement | undefined {
    const { scroller, rowHeight } = this;
    const top = index * rowHeight;
    scroller.scrollTop = Math.max(Math.min(scroller.scrollTop, top), top + rowHeight + this.heading - scroller.clientHeight);
    this.paint();
    return this.rows.get(index);
  }

  private paint(): void {
    const top = Math.floor(this.scroller.scrollTop / this.rowHeight);
    const [first, end] = [Math.max(0, top - SPARE_ROWS), Math.min(this.count, top + this.pageRows + SPARE_ROWS)];
    for (const [index, row] of this.rows) {
      if ((index >= first && index < end) || row.matches(".dragged")) continue;
      row.remove();
      this.rows.delete(index);
    }
    for (let index = end - 1; index >= first; index--) {
      if (this.rows.has(index)) continue;
      const row = this.draw(index);
      Object.assign(row.style, { position: "absolute", top: `${index * this.rowHeight}px`, height: `${this.rowHeight}px` });
      this.body.insertBefore(row, this.rows.get(index + 1) ?? null);
      this.rows.set(index, row);
    }
  }
}
