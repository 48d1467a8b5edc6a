/** The editor of a row's text. The row's page is made when something is first written in it. */
import { type Editor, Extension, type JSONContent } from "@tiptap/core";
import { hasBlocksSelected } from "../editor/block-selection";
import { toEditor, toStored } from "../editor/stored";
import { api } from "../lib/api";
import { h } from "../lib/dom";
import { keepUnsent, unsent } from "../lib/unsent";
import type { RowText, TextEditor } from "../lists/row-editing";
import { sharedEditor, started } from "../together/editor";
import { Link } from "../together/link";
import { editorSettings, offerRescueOnRefusal, writingAids } from "./writing";

/** Its document takes what is typed before there is a page, and joins the page's once there is one. */
class RowLink extends Link {
  protected source = this;
  private making?: Promise<string>;
  private joining?: Promise<void>;
  private hasJoined = false;

  constructor(private setup: RowText) {
    super(setup.pageId ? `/api/pages/${setup.pageId}` : "", editorSettings.schema, setup.people);
  }

  get unsentKey(): string {
    return `row-text:${this.setup.rowUrl}`;
  }

  pageUrl = (): Promise<string> => {
    this.making ??= this.make().catch((error) => {
      this.making = undefined;
      throw error;
    });
    return this.making;
  };

  private async make(): Promise<string> {
    if (this.url) return this.url;
    await this.setup.rowIsStored();
    const { page } = await api("POST", `${this.setup.rowUrl}/page`);
    this.url = `/api/pages/${page.id}`;
    return this.url;
  }

  start(): Promise<void> {
    this.joining ??= this.join().catch((error) => {
      this.joining = undefined;
      throw error;
    });
    return this.joining;
  }

  private async join(): Promise<void> {
    await this.pageUrl();
    await super.start();
    this.hasJoined = true;
    if (this.dirty && this.keep()) keepUnsent(this.unsentKey, undefined);
  }

  protected async deliver(): Promise<void> {
    await this.start();
    await super.deliver();
    keepUnsent(this.unsentKey, undefined);
  }

  protected keepLocally(): boolean {
    if (this.hasJoined) return super.keepLocally();
    keepUnsent(this.unsentKey, this.host?.read().content);
    return true;
  }

  protected leave(): void {
    if (this.hasJoined) super.leave();
    else this.keepLocally();
  }

  /** Text that has no page yet is left to the row's next editor, or both would send it. */
  async end(): Promise<void> {
    await this.flush();
    this.close();
  }
}

/** The first Escape selects the block, as in any page. */
const leavingByEscape = (leave: () => void) =>
  Extension.create({
    name: "leaving",
    priority: 950,
    addKeyboardShortcuts: () => ({
      Escape({ editor }) {
        const isDone = editor.isEmpty || hasBlocksSelected(editor.state);
        if (isDone) setTimeout(leave);
        return isDone;
      },
    }),
  });

/** By row, the editors that have left the screen and are sending their last changes. */
const ending = new Map<string, Promise<void>>();

export class RowEditor implements TextEditor {
  private link: RowLink;
  private editor?: Editor;
  private stopping = new AbortController();

  constructor(private setup: RowText) {
    this.link = new RowLink(setup);
    void this.open();
  }

  private async open(): Promise<void> {
    const { link, setup } = this;
    const { signal } = this.stopping;
    await ending.get(setup.rowUrl);
    const explain = (words: string) => setup.frame.replaceChildren(h("p", { class: "muted" }, words));
    if (setup.pageId) await started(link, ({ message }) => explain(`${message}.`), signal);
    if (signal.aborted) return;
    const { extensions, insertable } = writingAids(link.pageUrl);
    const editor = sharedEditor(link, setup.frame, [...extensions, leavingByEscape(setup.leave)], insertable);
    editor.view.dom.ariaLabel = "Row text";
    this.editor = editor;
    const read = () => ({ title: setup.title(), content: toStored(editor.state.doc) });
    link.host = { read, refused: offerRescueOnRefusal };
    this.resume(editor);
  }

  private resume(editor: Editor): void {
    const kept = unsent<JSONContent>(this.link.unsentKey);
    if (!kept) return;
    const { tr, doc, schema } = editor.state;
    const end = doc.content.size;
    editor.view.dispatch(tr.replaceWith(editor.isEmpty ? 0 : end, end, toEditor(schema, kept).content));
  }

  /** Someone else may have been the first to write. */
  pageIs(id: string): void {
    this.link.url ||= `/api/pages/${id}`;
    this.pull();
  }

  pull(): void {
    void this.link.start().then(
      () => this.link.pull(),
      () => {}, // The next event, or the next save, tries again.
    );
  }

  stop(): void {
    const { link, editor, setup } = this;
    this.stopping.abort();
    if (link.host) {
      const text = link.host.read();
      link.host.read = () => text;
    }
    editor?.destroy();
    ending.set(setup.rowUrl, Promise.all([ending.get(setup.rowUrl), link.end()]).then());
  }
}
