/** The text of the row in the panel: an editor, or for a reader the server's HTML. */
import { h } from "../lib/dom";
import { enliven } from "../reading/enlivening";
import type { ListModel } from "./model";
import { rowEditing, type TextEditor } from "./row-editing";
import type { Row } from "./types";

export class RowBody {
  readonly element: HTMLElement;
  private frame = h("div", { class: "row-text" }, h("div", { class: "prose" }));
  private editor?: TextEditor;
  private listening = new AbortController();
  private pageId?: string;
  private title = "";
  private turn = 0;

  constructor(
    private model: ListModel,
    private row: Row,
    people: HTMLElement,
    leave: () => void,
  ) {
    this.element = h("div", { class: "page row-body", "data-row": row.id }, this.frame);
    const { signal } = this.listening;
    document.addEventListener("live", ({ detail }: CustomEventInit) => this.heard(detail), { signal });
    if (model.mayEdit) void this.edit(people, leave);
  }

  show(row: Row, title: string): void {
    this.title = title;
    if (!row.pageId || row.pageId === this.pageId) return;
    this.pageId = row.pageId;
    document.dispatchEvent(new CustomEvent("embedded", { detail: row.pageId }));
    if (this.model.mayEdit) this.editor?.pageIs(row.pageId);
    else void this.read();
  }

  stop(): void {
    this.listening.abort();
    this.editor?.stop();
  }

  private heard({ type, pageId }: { type: string; pageId?: string }): void {
    if (!this.pageId || (type !== "connected" && pageId !== this.pageId)) return;
    if (this.model.mayEdit) this.editor?.pull();
    else void this.read();
  }

  private async edit(people: HTMLElement, leave: () => void): Promise<void> {
    const loaded = await rowEditing.load?.().catch(() => null);
    if (this.listening.signal.aborted) return;
    if (!loaded) {
      this.frame.replaceChildren(
        h("p", { class: "muted" }, "The editor could not be loaded. Reload to write here."),
      );
      return;
    }
    const { model, row, frame } = this;
    this.editor = new loaded.RowEditor({
      frame,
      people,
      leave,
      rowUrl: `${model.url}/data/${row.id}`,
      pageId: this.pageId,
      title: () => this.title,
      rowIsStored: () => model.edits.flush(),
    });
  }

  private async read(): Promise<void> {
    const turn = ++this.turn;
    const reply = await fetch(`/parts/page-embed?page=${this.pageId}`).catch(() => null);
    const html = reply?.ok && !reply.redirected && (await reply.text());
    if (!html || turn !== this.turn) return;
    const shown = new DOMParser().parseFromString(html, "text/html").querySelector("body > div > div");
    this.frame.replaceChildren(h("div", { class: "prose" }, ...(shown?.childNodes ?? [])));
    await enliven(this.frame);
  }
}
