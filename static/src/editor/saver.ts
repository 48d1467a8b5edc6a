/** Saves a page. The server merges; docs/saving.md has the protocol. */
import { api, ApiError } from "../lib/api";
import { Autosave, KEEPALIVE_BYTES } from "../lib/autosave";
import { randomId } from "../lib/dom";
import { allDrafts, type Draft, keepDraft, sendDraft, type Stored, type Text } from "../pages/drafts";

export interface Host {
  read(): Text;
  /** Puts the server's text on screen. False if that would break into a character being composed. */
  show(text: Text): boolean;
  refused(error: ApiError, draft: () => Draft): void;
}

export class Saver extends Autosave {
  private editorId = randomId();

  constructor(private url: string, private baseRevision: number, private host: Host) {
    super();
    document.addEventListener("draft-rescued", () => (this.closed = true));
    this.resume();
  }

  /** With text unsent there is no need: its reply will bring theirs. */
  pull(revision = Infinity): Promise<void> {
    return this.enqueue(async () => {
      if (this.dirty || revision <= this.baseRevision) return;
      const reply = await api("GET", this.url).catch(() => null);
      if (reply && !this.dirty && reply.page.revision !== this.baseRevision) this.adopt(reply.page);
    });
  }

  private resume(): void {
    const drafts = allDrafts().filter(({ url }) => url === this.url);
    const own = drafts.find((draft) => draft.abandoned);
    if (own) {
      ({ editorId: this.editorId, saveNumber: this.typed, baseRevision: this.baseRevision } = own);
      this.host.show(own);
      void this.flush();
    }
    // These belong to a tab that crashed, or to one that is still open.
    const others = drafts.filter((draft) => draft !== own);
    if (others.length) void Promise.allSettled(others.map((draft) => sendDraft(draft))).then(() => this.pull());
    this.report();
  }

  private draft(abandoned = false): Draft {
    const { url, editorId, typed: saveNumber, baseRevision } = this;
    return { ...this.host.read(), url, editorId, saveNumber, baseRevision, abandoned };
  }

  protected keepLocally(): boolean {
    return keepDraft(this.draft());
  }

  protected async deliver(): Promise<void> {
    const draft = this.draft();
    try {
      const { page, merged } = await sendDraft(draft);
      this.confirmed = draft.saveNumber;
      if (!merged) this.baseRevision = page.revision;
      else if (!this.dirty) this.adopt(page);
    } catch (error) {
      if (error instanceof ApiError && !error.worthRetrying) this.host.refused(error, () => this.draft());
      throw error;
    }
  }

  private adopt(page: Stored): void {
    if (this.host.show(page)) this.baseRevision = page.revision;
    else setTimeout(() => this.pull(), 500);
  }

  protected leave(): void {
    const draft = this.draft(true);
    keepDraft(draft);
    if (new Blob([JSON.stringify(draft)]).size < KEEPALIVE_BYTES) sendDraft(draft, { keepalive: true }).catch(() => {});
  }
}
